import { badInput } from '../../logic/errors.js';
import { parseAxioms, parseClassExpression, parseQuery } from '../../syntax/index.js';
import type { Resolvers } from '../generated.js';

export const verdictResolvers: Resolvers = {
  Reasoner: {
    async consistent(scope, _args, _context, info) {
      const { value } = await scope.ask(info, (reasoner, asking) => reasoner.consistent(asking));
      return { holds: value };
    },

    async satisfiable(scope, args, _context, info) {
      const expression = await parseClassExpression(args.class, scope.names);
      const { value } = await scope.ask(info, (reasoner, asking) =>
        reasoner.satisfiable(expression, asking),
      );
      return { holds: value };
    },

    async containedIn(scope, args, _context, info) {
      const [inner, outer] = await Promise.all(
        [args.query, args.in].map((text) => parseQuery(text, scope.names)),
      );
      const { value } = await scope.ask(info, (reasoner, asking) =>
        reasoner.containedIn(inner, outer, asking),
      );
      return { holds: value };
    },

    async entails(scope, { axioms, syntax }, _context, info) {
      const { theory, facts } = await parseAxioms(axioms, syntax ?? 'ofn', scope.names);
      if (theory.rules.length > 0) throw badInput('"entails" takes axioms and facts, not rules.');
      const { value } = await scope.ask(info, (reasoner, asking) =>
        reasoner.entails(theory.axioms, facts, asking),
      );
      return { holds: value };
    },
  },
};
