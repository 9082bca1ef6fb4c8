import type { Knowledge } from '../../graphql/knowledge.js';
import { ErgoqlError } from '../../logic/errors.js';
import type { Names } from '../../syntax/names.js';
import type { Options } from '../options.js';
import { authenticator, type Caller, unauthenticated } from './credentials.js';
import {
  EVERYTHING,
  type Permissions,
  permissionsByRole,
  READ_ONLY,
  unionOf,
} from './permissions.js';

/** All that callers with the same roles have in common. */
export interface Grant {
  /** Equal for two grants only if they permit the same. */
  readonly key: string;
  readonly permissions: Permissions;
  /** Why a write is refused, if none is permitted. */
  readonly readOnly: string;
}

export interface Pass extends Caller {
  readonly grant: Grant;
}

export interface Policy {
  /** Whether a request with no credentials gets anything. */
  readonly admitsAnyone: boolean;
  /** `exposed` says that the server listens beyond loopback. Throws if the caller has no role. */
  admit(headers: Headers, exposed: boolean): Promise<Pass>;
}

const NO_WRITES = 'You may not write.';
const EXPOSED =
  'This server listens beyond loopback and has no "auth", so it is read-only. ' +
  'Set "auth", or let anyone write with "auth: false" or --allow-writes.';

export const NO_GRANT: Grant = { key: 'none', permissions: unionOf([]), readOnly: NO_WRITES };
const OPEN: Grant = { key: 'open', permissions: EVERYTHING, readOnly: NO_WRITES };
const PUBLIC: Grant = { key: 'public', permissions: READ_ONLY, readOnly: EXPOSED };

export async function policyOf(
  auth: Options['auth'],
  knowledge: Knowledge,
  names: Names,
): Promise<Policy> {
  if (!auth) {
    const grantFor = (exposed: boolean): Grant => (exposed && auth !== false ? PUBLIC : OPEN);
    return {
      admitsAnyone: true,
      admit: async (_headers, exposed) => ({ roles: [], grant: grantFor(exposed) }),
    };
  }
  const byRole = permissionsByRole(auth.roles, knowledge, names);
  const authenticate = await authenticator(auth);
  return {
    admitsAnyone: auth.anonymous.length > 0,
    async admit(headers) {
      const caller = await authenticate(headers);
      const roles = [...new Set(caller.roles)].filter((role) => byRole.has(role)).sort();
      if (roles.length === 0) throw caller.id ? noRole() : noCredentials();
      const permissions = unionOf(roles.map((role) => byRole.get(role) as Permissions));
      const grant = { key: JSON.stringify(roles), permissions, readOnly: NO_WRITES };
      return { ...caller, roles, grant };
    },
  };
}

function noCredentials(): ErgoqlError {
  return unauthenticated('This server needs "Authorization: Bearer <token or key>".');
}

function noRole(): ErgoqlError {
  const message = 'Your credentials give no role that this server knows.';
  return new ErgoqlError('FORBIDDEN', message, { http: { status: 403 } });
}
