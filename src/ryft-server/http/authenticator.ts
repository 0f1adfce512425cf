import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { ApiError } from '../api-error.js';

export interface RyftUser {
  readonly username: string;
  readonly password: string;
  /** The folder under the root that the user's paths are relative to. By default the root itself. */
  readonly home?: string;
}

interface Login {
  readonly expire: string;
  readonly token: string;
}

const TOKEN_HEADER = Buffer.from('{"alg":"HS256","typ":"JWT"}').toString('base64url');

/** Basic and JWT login. Tokens are signed with a key that lasts as long as this object. */
export class Authenticator {
  private readonly key = randomBytes(32);

  constructor(
    private readonly users: readonly RyftUser[],
    private readonly tokenLifetimeMs: number,
  ) {}

  /** Nothing for missing or wrong Basic credentials. A bad token throws, since its reply has a body. */
  userOf(authorization = ''): RyftUser | undefined {
    const [scheme = '', credentials = ''] = authorization.split(/ +/);
    if (scheme.toLowerCase() === 'bearer') return this.bearerOf(credentials);
    if (scheme.toLowerCase() !== 'basic') return undefined;
    const [username, ...password] = Buffer.from(credentials, 'base64').toString().split(':');
    return this.userWith(username, password.join(':'));
  }

  logIn(username: unknown, password: unknown): Login {
    const user = typeof password === 'string' ? this.userWith(username, password) : undefined;
    if (user === undefined) throw new ApiError(401, 'Incorrect Username / Password');
    return this.tokenFor(user);
  }

  refresh(authorization = ''): Login {
    return this.tokenFor(this.bearerOf(authorization.replace(/^bearer +/i, '')));
  }

  private userWith(username: unknown, password: string): RyftUser | undefined {
    const user = this.users.find((each) => each.username === username);
    return areEqual(password, user?.password ?? '') ? user : undefined;
  }

  private tokenFor({ username, home = '/' }: RyftUser): Login {
    const now = Date.now();
    const exp = Math.floor((now + this.tokenLifetimeMs) / 1000);
    const claims = {
      id: username,
      exp,
      orig_iat: Math.floor(now / 1000),
      roles: [],
      'home-dir': home,
      'cluster-tag': '',
    };
    const payload = Buffer.from(JSON.stringify(claims)).toString('base64url');
    return { expire: new Date(exp * 1000).toISOString().replace('.000', ''), token: this.signed(payload) };
  }

  private bearerOf(token: string): RyftUser {
    const payload = token.split('.')[1] ?? '';
    if (!areEqual(token, this.signed(payload))) throw new ApiError(401, 'signature is invalid');
    const { id, exp } = JSON.parse(Buffer.from(payload, 'base64url').toString()) as {
      id: string;
      exp: number;
    };
    const user = this.users.find(({ username }) => username === id);
    if (user === undefined || exp * 1000 <= Date.now()) throw new ApiError(401, 'Token is expired');
    return user;
  }

  private signed(payload: string): string {
    const content = `${TOKEN_HEADER}.${payload}`;
    return `${content}.${createHmac('sha256', this.key).update(content).digest('base64url')}`;
  }
}

function areEqual(left: string, right: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(left), digest(right));
}
