import { SluiceError } from '../../../errors/sluice-error.js';
import { SqlState } from '../../../errors/sql-state.js';

const LOGIN =
  "Check the login in your user mapping. Without one, PUBLIC's counts, and then the server's own.";

const ADVICE: Readonly<Partial<Record<string, string>>> = {
  [SqlState.unableToConnect]:
    "Check the server's address in sluice.servers, and that the source runs and can be reached from Sluice's machine.",
  [SqlState.connectionFailure]:
    'Check that the port is that of the right service, and that both sides agree on whether to use TLS.',
  [SqlState.invalidPassword]: LOGIN,
  [SqlState.invalidAuthorizationSpecification]: LOGIN,
  [SqlState.insufficientPrivilege]: "Check the login, and that it may read what the server's options name.",
  [SqlState.undefinedFile]: "Check that the path or bucket in the server's options exists at the source.",
  [SqlState.invalidCatalogName]: "Check that the database in the server's options exists at the source.",
  [SqlState.fdwInvalidAttributeValue]:
    "Check the options of the server and of your user mapping. A variable must be set in the environment of Sluice's own process.",
};

/** Says where to look, unless the connector has done so. */
export function withAdvice({ code, message, details }: SluiceError): SluiceError {
  return new SluiceError(code, message, { ...details, hint: details.hint ?? ADVICE[code] });
}
