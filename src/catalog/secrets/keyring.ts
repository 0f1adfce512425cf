import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';

const CIPHER = 'aes-256-gcm';
const [NONCE_SIZE, TAG_SIZE] = [12, 16];

/** Encrypts with the first of its keys, and decrypts with any. */
export class Keyring {
  private readonly keys: readonly Buffer[];

  /** Each material is the text of a key file. */
  constructor(materials: readonly [string, ...string[]]) {
    this.keys = materials.map((material) =>
      Buffer.from(hkdfSync('sha256', material, '', 'sluice secrets', 32)),
    );
  }

  /** The nonce, the tag and the encrypted text, in Base64. */
  seal(text: string): string {
    const nonce = randomBytes(NONCE_SIZE);
    const cipher = createCipheriv(CIPHER, this.keys[0] as Buffer, nonce);
    const body = Buffer.concat([cipher.update(text), cipher.final()]);
    return Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64');
  }

  /** Undefined if no key fits. */
  open(sealed: string): { text: string; isUnderFirstKey: boolean } | undefined {
    const bytes = Buffer.from(sealed, 'base64');
    for (const [index, key] of this.keys.entries()) {
      try {
        const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_SIZE), {
          authTagLength: TAG_SIZE,
        });
        decipher.setAuthTag(bytes.subarray(NONCE_SIZE, NONCE_SIZE + TAG_SIZE));
        const text = Buffer.concat([
          decipher.update(bytes.subarray(NONCE_SIZE + TAG_SIZE)),
          decipher.final(),
        ]);
        return { text: text.toString(), isUnderFirstKey: index === 0 };
      } catch {
        // The tag shows that this is not the key.
      }
    }
    return undefined;
  }
}
