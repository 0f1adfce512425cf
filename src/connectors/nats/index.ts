// `sluice-sql/nats`.
export { createNatsConnector, natsConnector, type NatsConnectorSetup } from './nats-connector.js';
export type { Codec, CodecSetup } from './payloads/codec.js';
