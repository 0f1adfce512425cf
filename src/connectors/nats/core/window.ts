import type { Message } from '../client/message.js';
import type { NatsOptions } from '../nats-options.js';

type WindowLimits = Pick<NatsOptions, 'window_messages' | 'window_bytes' | 'window_age'>;

/** The latest messages, numbered from 1 as they came. The oldest fall out first. */
export class Window {
  bytes = 0;
  dropped = 0;
  private messages: (Message | undefined)[] = [];
  private sizes: number[] = [];
  /** Where the oldest is. The places before it are given up only now and then, as moving the rest takes long. */
  private start = 0;

  constructor(private readonly limits: WindowLimits) {}

  get count(): number {
    return this.messages.length - this.start;
  }

  get nextSequence(): number {
    return this.dropped + this.count + 1;
  }

  add(message: Message, size: number): void {
    this.messages.push(message);
    this.sizes.push(size);
    this.bytes += size;
    while (this.count > this.limits.window_messages || this.bytes > this.limits.window_bytes)
      this.dropOldest();
  }

  dropExpired(): void {
    const oldest = 1000 * (Date.now() - this.limits.window_age);
    while ((this.messages[this.start]?.time ?? Infinity) < oldest) this.dropOldest();
  }

  /** At most `count` of them, from this sequence on. */
  from(sequence: number, count = Infinity): Message[] {
    const start = this.start + Math.max(0, sequence - this.dropped - 1);
    return this.messages.slice(start, start + count) as Message[];
  }

  private dropOldest(): void {
    this.bytes -= this.sizes[this.start] ?? 0;
    this.messages[this.start++] = undefined;
    this.dropped++;
    if (this.start < this.count) return;
    this.messages = this.messages.slice(this.start);
    this.sizes = this.sizes.slice(this.start);
    this.start = 0;
  }
}
