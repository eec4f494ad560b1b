import { Component, output, signal } from '@angular/core';
import { IonIcon } from '@ionic/angular';

/** A file input that fills its container, so that the browser handles clicks, drops and the keyboard. */
@Component({
  selector: 'app-drop-zone',
  imports: [IonIcon],
  template: `
    <label [class.over]="isDragOver()">
      <ion-icon name="cloud-upload-outline" aria-hidden="true" />
      <b>Choose a file</b>
      <span class="muted small">or drop it here. You see a preview before anything is added.</span>
      <input
        #control
        type="file"
        (change)="chosen.emit(control.files?.[0])"
        (dragenter)="isDragOver.set(true)"
        (dragleave)="isDragOver.set(false)"
        (drop)="isDragOver.set(false)"
      />
    </label>
  `,
  styles: `
    label {
      position: relative; display: grid; justify-items: center; gap: 0.25rem; padding: 2rem 1rem; text-align: center;
      border: 1.5px dashed var(--control-line); border-radius: 0.75rem; background: var(--raised);
    }
    label:is(:hover, .over) { border-color: var(--accent); background: var(--accent-soft); }
    label:has(:focus-visible) { outline: 2px solid var(--accent); outline-offset: 2px; }
    ion-icon { color: var(--accent); font-size: 2rem; }
    input { position: absolute; inset: 0; width: 100%; opacity: 0; cursor: pointer; }
  `,
})
export class DropZone {
  readonly chosen = output<File | undefined>();

  protected readonly isDragOver = signal(false);
}
