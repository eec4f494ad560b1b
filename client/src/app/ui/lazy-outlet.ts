import { DestroyRef, Directive, inject, input, type OnInit, output, type Type, ViewContainerRef } from '@angular/core';
import { createChunkLoadError } from '../platform/chunk-load-error';
import { Notices } from './notices';

/** Renders a lazily loaded component. The runtime of Angular's `@defer` would enlarge the initial bundle. */
@Directive({ selector: '[appLater]' })
export class LazyOutlet implements OnInit {
  readonly appLater = input.required<() => Promise<Type<unknown>>>();
  readonly failed = output();

  private readonly container = inject(ViewContainerRef);
  private readonly destroyRef = inject(DestroyRef);
  private readonly notices = inject(Notices);

  async ngOnInit(): Promise<void> {
    const component = await this.appLater()().catch(() => undefined);
    if (this.destroyRef.destroyed) return;
    if (component) this.container.createComponent(component);
    else {
      this.notices.showError('That did not open.', createChunkLoadError());
      this.failed.emit();
    }
  }
}
