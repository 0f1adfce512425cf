/** The start of a text that is too long to show whole. */
export function excerpt(text: string, mostLength: number): string {
  return text.length > mostLength ? `${text.slice(0, mostLength)}...` : text;
}
