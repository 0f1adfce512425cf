// `sluice-sql/conformance`.
export { conformanceChecks, type CheckName, type ConformanceCheck } from './checks.js';
export type { Connection, Network } from './faults/network.js';
export { FIXTURE_COLUMNS, type FixtureColumn } from './fixture.js';
export { FaultProxy, type Protocol } from './proxy/fault-proxy.js';
export { atByte, atReply, type Aim, type Fault, type Harm } from './proxy/fault.js';
export type { Place, Subject } from './subject.js';
