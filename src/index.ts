export { printSdl } from './graphql/sdl.js';
export { ErgoqlError, type ErrorCode } from './logic/errors.js';
export { createGateway, type Gateway } from './server/gateway.js';
export type { RequestEntry } from './server/http/exchange.js';
export { type Address, type Listener, listen } from './server/listen.js';
export type {
  AuthOptions,
  GatewayOptions,
  HttpOptions,
  Limits,
  Neo4jOptions,
  RoleOptions,
} from './server/options.js';
export type { Log } from './server/sources.js';
