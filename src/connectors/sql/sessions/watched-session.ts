import type { Session } from '../database.js';

const LOOKS = 4;

/**
 * The session, which is closed if nothing passes either way for `patience` milliseconds while Sluice waits for it.
 * TCP's keepalive finds a dead host, but not a frozen server or a proxy that holds on to a broken line.
 */
export function watchedSession(session: Session, patience: number, silence: () => Error): Session {
  function watch<Result>(work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      let [seen, quietLooks] = [session.traffic, 0];
      const timer = setInterval(() => {
        quietLooks = session.traffic === seen ? quietLooks + 1 : 0;
        seen = session.traffic;
        if (quietLooks < LOOKS) return;
        clearInterval(timer);
        reject(silence());
        void session.close();
      }, patience / LOOKS).unref();
      void work.then(resolve, reject).finally(() => clearInterval(timer));
    });
  }

  const shareSnapshot = session.shareSnapshot?.bind(session);
  return {
    get isOpen() {
      return session.isOpen;
    },
    get traffic() {
      return session.traffic;
    },
    begin: (transaction) => watch(session.begin(transaction)),
    shareSnapshot: shareSnapshot && (() => watch(shareSnapshot())),
    inspect: (target, options) => watch(session.inspect(target, options)),
    create: (definition) => watch(session.create(definition)),
    query: (statement) => watch(session.query(statement)),
    write: (destination, rows) => watch(session.write(destination, rows)),
    close: () => session.close(),

    /** The time that the reader takes between two chunks does not count. */
    read: (query, fields) => ({
      [Symbol.asyncIterator]() {
        const chunks = session.read(query, fields)[Symbol.asyncIterator]();
        return { next: () => watch(chunks.next()), return: chunks.return?.bind(chunks) };
      },
    }),
  };
}
