import { Injectable, inject } from '@angular/core';
import { AlertController, type AlertOptions, ToastController, type ToastOptions } from '@ionic/angular';
import { getUserMessage } from '@todo-stack/sdk';

export interface ConfirmOptions {
  header: string;
  message: string;
  /** The label of the confirm button. */
  action: string;
}

export interface ToastAction {
  text: string;
  handler(): void;
}

/** Toasts and alert dialogs. Ionic shows their messages as text, never as markup. */
@Injectable({ providedIn: 'root' })
export class Notices {
  private readonly toasts = inject(ToastController);
  private readonly alerts = inject(AlertController);
  private currentToast: Promise<HTMLIonToastElement | undefined> = Promise.resolve(undefined);
  private isChoosing = false;
  private latestOptions: ToastOptions | undefined;

  showMessage(message: string): void {
    this.showToast({ message, duration: 4000 });
  }

  offerUndo(message: string, undo: () => void, otherAction?: ToastAction): void {
    const buttons = [...(otherAction ? [otherAction] : []), { text: 'Undo', handler: undo }];
    // Two buttons beside the text would leave it a few letters per line.
    const layout = otherAction && matchMedia('(max-width: 30rem)').matches ? 'stacked' : 'baseline';
    this.showToast({ message, duration: otherAction ? 15_000 : 8000, buttons, layout });
  }

  /** Shows `summary`, which names the failed action, followed by the user message for `error`. */
  showError(summary: string, error: unknown): void {
    this.showToast({
      message: `${summary} ${getUserMessage(error)}`,
      icon: 'alert-circle-outline',
      cssClass: 'failure',
      duration: 12_000,
      buttons: [{ text: 'Dismiss', role: 'cancel' }],
    });
  }

  dismiss(): void {
    this.currentToast = this.currentToast.then(async (toast) => void (await toast?.dismiss()));
  }

  async confirm({ header, message, action }: ConfirmOptions): Promise<boolean> {
    const buttons = [
      { text: 'Cancel', role: 'cancel' },
      { text: action, role: 'destructive' },
    ];
    const alert = await this.createAlert({ header, message, buttons });
    const dismissal = alert.onDidDismiss();
    await alert.present();
    return (await dismissal).role === 'destructive';
  }

  /** Resolves to the `role` of the chosen button, or to undefined if the user cancels. The first has the focus. */
  async choose<Role extends string>(
    header: string,
    message: string,
    choices: readonly { text: string; role: Role }[],
  ): Promise<Role | undefined> {
    // Keys still reach the page while the dialog opens, and a repeated one must not ask twice.
    if (this.isChoosing) return undefined;
    this.isChoosing = true;
    try {
      const buttons = [...choices, { text: 'Cancel', role: 'cancel' }];
      const alert = await this.createAlert({ header, message, buttons });
      const dismissal = alert.onDidDismiss();
      await alert.present();
      alert.querySelector('button')?.focus();
      const { role } = await dismissal;
      return choices.find((choice) => choice.role === role)?.role;
    } finally {
      this.isChoosing = false;
    }
  }

  /** Resolves to undefined if the user cancels or leaves the input blank. */
  async promptForName(header: string, value: string, action: string): Promise<string | undefined> {
    const alert = await this.createAlert({
      header,
      inputs: [{ value, attributes: { 'aria-label': 'Name', maxlength: 100 } }],
      buttons: [
        { text: 'Cancel', role: 'cancel' },
        { text: action, role: 'agree' },
      ],
    });
    const dismissal = alert.onWillDismiss();
    await alert.present();
    const input = alert.querySelector('input');
    input?.focus();
    input?.select();
    input?.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' || event.isComposing) return;
      // Otherwise Enter would activate the button that regains the focus.
      event.preventDefault();
      void alert.dismiss(undefined, 'agree');
    });
    return ((await dismissal).role === 'agree' && input?.value.trim()) || undefined;
  }

  /** Runs `request`, after `confirmation` if given, and shows any error. Resolves to whether the request succeeded. */
  async tryRequest(
    confirmation: ConfirmOptions | undefined,
    failureMessage: string,
    request: () => Promise<unknown>,
  ): Promise<boolean> {
    if (confirmation && !(await this.confirm(confirmation))) return false;
    try {
      await request();
      return true;
    } catch (error) {
      this.showError(failureMessage, error);
      return false;
    }
  }

  /** On a small screen, a toast would cover the dialog's buttons. */
  private createAlert(options: AlertOptions): Promise<HTMLIonAlertElement> {
    this.dismiss();
    return this.alerts.create(options);
  }

  /** Toasts would overlap, so calls are serialized. Each dismisses the previous toast, and a superseded one is skipped. */
  private showToast(options: ToastOptions): void {
    this.latestOptions = options;
    this.currentToast = this.currentToast.then(async (previous) => {
      await previous?.dismiss();
      if (options !== this.latestOptions) return undefined;
      const toast = await this.toasts.create(options);
      await toast.present();
      return toast;
    });
  }
}
