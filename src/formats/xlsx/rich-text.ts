import { unescapeCodes } from '../xml/escapes.js';

/** Joins the runs of a formatted text, without the hints on how to pronounce it. */
export class RichText {
  private text = '';
  private isHint = false;

  open(element: string): void {
    if (element === 'rPh') this.isHint = true;
  }

  close(element: string, text: string): void {
    if (element === 'rPh') this.isHint = false;
    else if (element === 't' && !this.isHint) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return unescapeCodes(text);
  }
}
