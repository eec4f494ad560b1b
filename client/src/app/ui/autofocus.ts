import { afterNextRender, Directive, ElementRef, inject } from '@angular/core';

/** Focuses an element once it is rendered. The native `autofocus` attribute works only at page load. */
@Directive({ selector: '[appAutofocus]' })
export class Autofocus {
  constructor() {
    const element = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;
    afterNextRender(() => element.focus());
  }
}
