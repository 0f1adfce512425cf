import { SETTINGS, definitionOf, normalized } from './definitions.js';

type Values = ReadonlyMap<string, string>;

/** What a transaction or a savepoint goes back to. */
export interface SettingsMark {
  readonly session: Values;
  readonly local: Values;
}

const NONE: Values = new Map();
const TRANSACTION_MODES = ['transaction_isolation', 'transaction_read_only', 'transaction_deferrable'];

/** One session's settings. Names are in any letter case. */
export class Settings {
  /** Both maps are replaced, never changed, so that a mark costs nothing. */
  private current: SettingsMark = { session: NONE, local: NONE };
  private readonly initial: Values;

  /** RESET goes back to these. */
  constructor(initial: Readonly<Record<string, string>>) {
    this.initial = new Map(
      Object.entries(initial).map(([name, value]) => [name.toLowerCase(), normalized(name, value)]),
    );
  }

  find(name: string): string | undefined {
    const key = name.toLowerCase();
    return (
      this.current.local.get(key) ??
      this.current.session.get(key) ??
      this.initial.get(key) ??
      SETTINGS.get(key)?.initial
    );
  }

  /** For a setting that always exists. */
  get(name: string): string {
    return this.find(name) ?? '';
  }

  isOn(name: string): boolean {
    return this.find(name) === 'on';
  }

  names(): string[] {
    const { session, local } = this.current;
    return [...new Set([SETTINGS, this.initial, session, local].flatMap((values) => [...values.keys()]))].map(
      (key) => definitionOf(key).name,
    );
  }

  resetValue(name: string): string {
    return this.initial.get(name.toLowerCase()) ?? definitionOf(name).initial;
  }

  /** Without a value, it resets. A local value lasts until the transaction ends. */
  set(name: string, value: string | undefined, isLocal = false): void {
    const key = name.toLowerCase();
    const text = normalized(name, value ?? this.resetValue(name));
    const local = new Map(this.current.local);
    local.delete(key);
    this.current =
      isLocal || TRANSACTION_MODES.includes(key)
        ? { ...this.current, local: local.set(key, text) }
        : { session: new Map(this.current.session).set(key, text), local };
  }

  /** As in PostgreSQL, the role and the transaction's modes are left as they are. */
  resetAll(): void {
    const kept = (values: Values): Values =>
      new Map(
        [...values].filter(([key]) => ['role', 'session_authorization', ...TRANSACTION_MODES].includes(key)),
      );
    this.current = { session: kept(this.current.session), local: kept(this.current.local) };
  }

  mark(): SettingsMark {
    return this.current;
  }

  returnTo(mark: SettingsMark): void {
    this.current = mark;
  }

  beginTransaction(): void {
    this.current = {
      ...this.current,
      local: new Map(TRANSACTION_MODES.map((key) => [key, this.get(`default_${key}`)])),
    };
  }

  endTransaction(): void {
    this.current = { ...this.current, local: NONE };
  }
}
