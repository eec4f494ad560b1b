import { Component, computed, input } from '@angular/core';
import { IonIcon } from '@ionic/angular';
import { parseSafeUrl } from './safe-url';

const MAX_LINKS = 20;

/** Extracts only HTTP(S) URLs, so that no link can run a script. Each link is labelled with its destination. */
function extractLinks(text: string): URL[] {
  const urls = (text.match(/https?:\/\/[^\s<>"]+/gi) ?? []).map((match) => {
    const link = match.replace(/[.,;:!?'\]]+$/, '');
    return link.includes('(') ? link : link.replace(/\).*/, '');
  });
  return [...new Set(urls)].slice(0, MAX_LINKS).flatMap((link) => parseSafeUrl(link) ?? []);
}

/** Lists the URLs in a title, which is plain text. */
@Component({
  selector: 'app-links',
  imports: [IonIcon],
  template: `
    @if (links().length > 0) {
      <ul aria-label="Links">
        @for (link of links(); track $index) {
          <li>
            <a [href]="link.href" target="_blank" rel="noopener noreferrer">
              <ion-icon name="link-outline" aria-hidden="true" /><span class="clip">{{ link.host }}{{ link.pathname === '/' ? '' : link.pathname }}</span>
            </a>
          </li>
        }
      </ul>
    }
  `,
  styles: `
    :host { display: contents; }
    ul { display: flex; flex-wrap: wrap; gap: 0 1rem; font-size: 0.875rem; }
    li { max-width: 100%; }
    a { display: flex; align-items: center; gap: 0.375rem; min-height: 2rem; color: var(--accent); }
    ion-icon { flex: none; }
  `,
})
export class Links {
  readonly text = input.required<string>();

  protected readonly links = computed(() => extractLinks(this.text()));
}
