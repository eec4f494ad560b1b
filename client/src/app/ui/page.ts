import { afterNextRender, Component, DestroyRef, type ElementRef, inject, input, viewChild } from '@angular/core';
import { IonContent, IonHeader, IonMenuButton } from '@ionic/angular';

/**
 * The frame of every page. Its slots are `[actions]` beside the heading, `[dock]` and `[tools]` under it, and the
 * content. On a phone the dock is at the bottom, in reach of a thumb.
 */
@Component({
  selector: 'app-page',
  imports: [IonContent, IonHeader, IonMenuButton],
  host: { class: 'ion-page' },
  template: `
    <ion-header class="ion-no-border" [class.ruled]="!fills()">
      <div class="column">
        <div class="bar">
          <ion-menu-button aria-label="Menu" />
          <div class="titles">
            <h1 #title class="clip" tabindex="-1">{{ heading() }}</h1>
            <p class="muted">{{ summary() }}</p>
          </div>
          <ng-content select="[actions]" />
        </div>
      </div>
    </ion-header>
    <div #dock class="column dock"><ng-content select="[dock]" /></div>
    <div class="column tools"><ng-content select="[tools]" /></div>
    <ion-content [scrollY]="!fills()">
      <div [class]="fills() ? 'filled' : 'column flow'"><ng-content /></div>
    </ion-content>
  `,
  styles: `
    ion-header { padding-top: env(safe-area-inset-top); background: var(--page); }
    .ruled { border-bottom: 1px solid var(--line); }
    .bar { position: relative; display: flex; align-items: center; gap: 0.25rem; padding-block: 0.75rem; }
    .titles { flex: 1; min-width: 0; }
    h1 { outline: none; font-size: 1.375rem; font-weight: 700; letter-spacing: -0.02em; line-height: 1.25; }
    p { font-size: 0.8125rem; }
    ion-menu-button { margin-inline-start: -0.75rem; color: var(--text); }
    .flow { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1.25rem; padding-block: 1.25rem 4rem; }
    .filled { display: flex; flex-direction: column; height: 100%; }
    .dock:has(> * > *) { padding-bottom: 0.625rem; }
    @media (max-width: 599px) {
      .dock:has(> * > *) { order: 1; padding: 0.5rem 0.5rem max(0.5rem, env(safe-area-inset-bottom)); border-top: 1px solid var(--line); }
    }
    /* A tall tool, such as a month's calendar, scrolls before the content loses its last rows. */
    .tools:has([tools].tall) { overflow-y: auto; }
    .tools:has([tools].tall) + ion-content { min-height: 7rem; }
    @media (orientation: landscape) and (max-height: 499px) {
      .bar { padding-block: 0.25rem; }
      :host:has([tools].tall) {
        display: grid; grid-template: "header header" "dock dock" "tools content" minmax(0, 1fr) / minmax(16rem, 2fr) minmax(0, 3fr);
      }
      ion-header { grid-area: header; }
      .dock { grid-area: dock; }
      .tools { grid-area: tools; }
      ion-content { grid-area: content; }
      .tools:has([tools].tall) + ion-content { min-height: 0; }
    }
    @media (orientation: landscape) and (max-height: 499px) and (max-width: 599px) {
      :host:has([tools].tall) { grid-template-areas: "header header" "tools content" "dock dock"; grid-template-rows: auto minmax(0, 1fr) auto; }
    }
    @media (min-width: 900px) and (min-height: 500px) {
      .bar { padding-block: 2rem 1.125rem; }
      h1 { font-size: 1.75rem; }
      p { font-size: 0.875rem; }
    }
  `,
})
export class Page {
  readonly heading = input.required<string>();
  readonly summary = input.required<string>();
  /** Set when the content takes the whole height and scrolls by itself. */
  readonly fills = input(false);

  private readonly title = viewChild.required<ElementRef<HTMLElement>>('title');
  private readonly dock = viewChild.required<ElementRef<HTMLElement>>('dock');

  constructor() {
    // As after a page load, a screen reader announces the page and Tab starts from its top.
    afterNextRender(() => this.title().nativeElement.focus());
    // Toasts are offset by `--dock-height`, so that they never cover the dock.
    const observer = new ResizeObserver(() =>
      document.body.style.setProperty('--dock-height', `${this.dock().nativeElement.offsetHeight}px`),
    );
    afterNextRender(() => observer.observe(this.dock().nativeElement));
    inject(DestroyRef).onDestroy(() => observer.disconnect());
  }
}
