import type { IncomingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';
import { serveForTest } from '../../support/relays.js';
import type { TestDynalite } from '../../support/dynalite.js';

interface Call {
  action: string;
  input: ReturnType<typeof JSON.parse>;
  headers: IncomingHttpHeaders;
  body: string;
}

/** Gives the reply, perhaps by way of `pass`. One with a `__type` is a refusal, and `lose` breaks the connection. */
type Fault = (
  call: Call,
  pass: (input?: object) => Promise<object>,
) => Promise<object | 'lose'> | object | undefined;

export function refusalOf(type: string, message = 'refused by the relay') {
  return { __type: `com.amazonaws.dynamodb.v20120810#${type}`, message };
}

/** Passes calls to DynamoDB until the running test ends, and notes them. */
export async function dynamodbRelay(dynamodb: TestDynalite, fault: Fault = () => undefined) {
  const calls: Call[] = [];
  const endpoint = await serveForTest(async (request, response) => {
    const body = await text(request);
    const { headers } = request;
    const call = {
      action: String(headers['x-amz-target']).split('.')[1],
      input: JSON.parse(body),
      headers,
      body,
    };
    calls.push(call);
    const pass = (input = call.input) =>
      dynamodb.call(call.action, input).catch(({ message }) => JSON.parse(message));
    const reply = await (fault(call, pass) ?? pass());
    if (reply === 'lose') response.destroy();
    else response.writeHead('__type' in reply ? 400 : 200).end(JSON.stringify(reply));
  });
  return {
    endpoint,
    calls,
    inputsOf: (action: string) => calls.filter((call) => call.action === action).map(({ input }) => input),
  };
}
