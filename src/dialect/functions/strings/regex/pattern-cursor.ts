export class PatternCursor {
  private position = 0;

  constructor(private readonly text: string) {}

  get atEnd(): boolean {
    return this.position >= this.text.length;
  }

  /** Takes what a sticky expression matches here. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    const match = this.peek(pattern);
    this.position += match?.[0].length ?? 0;
    return match;
  }

  peek(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.position;
    return pattern.exec(this.text) ?? undefined;
  }

  takeCodePoint(): number | undefined {
    return this.take(/./suy)?.[0].codePointAt(0);
  }
}
