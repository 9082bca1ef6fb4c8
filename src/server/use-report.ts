import { handleStreamOrSingleExecutionResult, type Plugin } from 'graphql-yoga';
import { Report, type StepListener } from '../graphql/report.js';

/** Gives each request a `Report`, and applies it to the result or to each event. */
export function useReport(): Plugin<{ report: Report; onStep: StepListener }> {
  return {
    onContextBuilding({ context, extendContext }) {
      const plan = context.params?.extensions?.plan === true;
      extendContext({ report: new Report({ plan, onStep: context.onStep }) });
    },
    onExecute: ({ args }) => ({
      onExecuteDone: (done) =>
        handleStreamOrSingleExecutionResult(done, ({ result, setResult }) =>
          setResult(args.contextValue.report.applyTo(result)),
        ),
    }),
    onSubscribe: ({ args }) => ({
      onSubscribeResult: (done) =>
        handleStreamOrSingleExecutionResult(done, ({ result, setResult }) =>
          setResult(args.contextValue.report.applyTo(result)),
        ),
    }),
  };
}
