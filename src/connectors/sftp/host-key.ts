import { createHash } from 'node:crypto';

export interface HostKey {
  /** As OpenSSH shows it: `SHA256:...`. */
  readonly fingerprint: string;
  /** Such as `ssh-ed25519`. A fingerprint alone does not tell it. */
  readonly type?: string;
}

/** Takes a fingerprint, or a line of a `.pub` file, of `known_hosts` or of `ssh-keyscan`. */
export function parseHostKey(text: string): HostKey {
  const fingerprint = /SHA256:[A-Za-z\d+/]{43}/.exec(text)?.[0];
  if (fingerprint) return { fingerprint };
  const key = /(?:^|\s)(?:ssh-(?:rsa|ed25519)|ecdsa-sha2-nistp\d+) (AAAA[A-Za-z\d+/=]{20,})/.exec(text)?.[1];
  if (key) return hostKeyOf(Buffer.from(key, 'base64'));
  throw new Error(
    'must be a public key such as "ssh-ed25519 AAAA...", or a fingerprint such as "SHA256:..."',
  );
}

/** From the key as SSH sends it, which begins with its type. */
export function hostKeyOf(key: Buffer): Required<HostKey> {
  return {
    fingerprint: `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`,
    type: key.toString('latin1', 4, 4 + key.readUInt32BE()),
  };
}
