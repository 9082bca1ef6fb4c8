import type { GraphQLResolveInfo } from 'graphql';
import type { Place } from '../logic/selection.js';
import type { SparqlRow } from '../reasoning/sparql/page.js';
import type { Changes } from './changes.js';
import type { CountRow } from './questions/count.js';
import type { IntervalRow, NumberRow } from './questions/grades.js';
import type { RowPage } from './questions/rows.js';
import type { SparqlRowPage } from './questions/sparql.js';
import type { Scope } from './scope.js';
import type { Session } from './session.js';
export type Maybe<T> = T | null;
export type InputMaybe<T> = Maybe<T>;
export type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
export type MakeOptional<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]?: Maybe<T[SubKey]> };
export type MakeMaybe<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]: Maybe<T[SubKey]> };
export type MakeEmpty<T extends { [key: string]: unknown }, K extends keyof T> = {
  [_ in K]?: never;
};
export type Incremental<T> =
  T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
export type Omit<T, K extends keyof T> = Pick<T, Exclude<keyof T, K>>;
export type RequireFields<T, K extends keyof T> = Omit<T, K> & { [P in K]-?: NonNullable<T[P]> };
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string };
  String: { input: string; output: string };
  Boolean: { input: boolean; output: boolean };
  Int: { input: number; output: number };
  Float: { input: number; output: number };
};

export type FactInput = {
  readonly args: ReadonlyArray<TermInput>;
  readonly negated: Scalars['Boolean']['input'];
  readonly predicate: Scalars['String']['input'];
};

export type Mode = 'CERTAIN' | 'POSSIBLE';

export type Mutation = {
  readonly __typename?: 'Mutation';
  readonly changeFacts?: Maybe<WriteResult>;
};

export type MutationChangeFactsArgs = {
  add: ReadonlyArray<FactInput>;
  dryRun: Scalars['Boolean']['input'];
  expectedRevision?: InputMaybe<Scalars['Int']['input']>;
  remove: ReadonlyArray<FactInput>;
};

export type Negation = 'NOT_CERTAIN' | 'PER_MODEL';

export type PageInfo = {
  readonly __typename?: 'PageInfo';
  readonly endCursor?: Maybe<Scalars['String']['output']>;
  readonly hasNextPage: Scalars['Boolean']['output'];
  readonly hasPreviousPage: Scalars['Boolean']['output'];
  readonly startCursor?: Maybe<Scalars['String']['output']>;
};

export type Query = {
  readonly __typename?: 'Query';
  readonly reasoner: Reasoner;
};

export type Reasoner = {
  readonly __typename?: 'Reasoner';
  readonly answer?: Maybe<ReasonerAnswer>;
  readonly answerSets?: Maybe<ReasonerAnswerSets>;
  readonly bounded?: Maybe<ReasonerVerdict>;
  readonly bounds?: Maybe<ReasonerBounds>;
  readonly conflicts?: Maybe<ReasonerConflicts>;
  readonly consistent?: Maybe<ReasonerVerdict>;
  readonly containedIn?: Maybe<ReasonerVerdict>;
  readonly count?: Maybe<ReasonerCounts>;
  readonly degrees?: Maybe<ReasonerDegrees>;
  readonly entails?: Maybe<ReasonerVerdict>;
  readonly explain?: Maybe<ReasonerExplanation>;
  readonly probabilities?: Maybe<ReasonerProbabilities>;
  readonly revision: Scalars['Int']['output'];
  readonly satisfiable?: Maybe<ReasonerVerdict>;
  readonly sparql?: Maybe<ReasonerSparqlAnswer>;
};

export type ReasonerAnswerArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  mode?: InputMaybe<Mode>;
  negation?: InputMaybe<Negation>;
  query: Scalars['String']['input'];
  repairs?: InputMaybe<Repairs>;
};

export type ReasonerAnswerSetsArgs = {
  first?: InputMaybe<Scalars['Int']['input']>;
  show?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
};

export type ReasonerBoundedArgs = {
  given?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  predicate: Scalars['String']['input'];
};

export type ReasonerBoundsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  query: Scalars['String']['input'];
};

export type ReasonerConflictsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
};

export type ReasonerContainedInArgs = {
  in: Scalars['String']['input'];
  query: Scalars['String']['input'];
};

export type ReasonerCountArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  counting: ReadonlyArray<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  query: Scalars['String']['input'];
};

export type ReasonerDegreesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  query: Scalars['String']['input'];
};

export type ReasonerEntailsArgs = {
  axioms: Scalars['String']['input'];
  syntax?: InputMaybe<Scalars['String']['input']>;
};

export type ReasonerExplainArgs = {
  query: Scalars['String']['input'];
  row: ReadonlyArray<Scalars['String']['input']>;
};

export type ReasonerProbabilitiesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  query: Scalars['String']['input'];
};

export type ReasonerSatisfiableArgs = {
  class: Scalars['String']['input'];
};

export type ReasonerSparqlArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  query: Scalars['String']['input'];
};

export type ReasonerAnswer = {
  readonly __typename?: 'ReasonerAnswer';
  readonly complete: Scalars['Boolean']['output'];
  readonly pageInfo: PageInfo;
  readonly rows: ReadonlyArray<ReasonerRow>;
  readonly totalCount: Scalars['Int']['output'];
  readonly variables: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerAnswerSet = {
  readonly __typename?: 'ReasonerAnswerSet';
  readonly atoms: ReadonlyArray<ReasonerAtom>;
};

export type ReasonerAnswerSets = {
  readonly __typename?: 'ReasonerAnswerSets';
  readonly complete: Scalars['Boolean']['output'];
  readonly sets: ReadonlyArray<ReasonerAnswerSet>;
};

export type ReasonerAtom = {
  readonly __typename?: 'ReasonerAtom';
  readonly predicate: Scalars['String']['output'];
  readonly terms: ReadonlyArray<ReasonerTerm>;
  readonly values: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerBounds = {
  readonly __typename?: 'ReasonerBounds';
  readonly complete: Scalars['Boolean']['output'];
  readonly feasible?: Maybe<Scalars['Boolean']['output']>;
  readonly pageInfo: PageInfo;
  readonly rows: ReadonlyArray<ReasonerBoundsRow>;
  readonly totalCount: Scalars['Int']['output'];
  readonly variables: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerBoundsRow = {
  readonly __typename?: 'ReasonerBoundsRow';
  readonly lower: Scalars['Float']['output'];
  readonly terms: ReadonlyArray<ReasonerTerm>;
  readonly upper: Scalars['Float']['output'];
  readonly values: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerChanges = {
  readonly __typename?: 'ReasonerChanges';
  readonly complete: Scalars['Boolean']['output'];
  readonly entered: ReadonlyArray<ReasonerRow>;
  readonly left: ReadonlyArray<ReasonerRow>;
  readonly revision: Scalars['Int']['output'];
  readonly totalCount: Scalars['Int']['output'];
  readonly variables: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerConflict = {
  readonly __typename?: 'ReasonerConflict';
  readonly facts: ReadonlyArray<ReasonerFact>;
};

export type ReasonerConflicts = {
  readonly __typename?: 'ReasonerConflicts';
  readonly complete: Scalars['Boolean']['output'];
  readonly pageInfo: PageInfo;
  readonly sets: ReadonlyArray<ReasonerConflict>;
  readonly totalCount: Scalars['Int']['output'];
};

export type ReasonerCountRow = {
  readonly __typename?: 'ReasonerCountRow';
  readonly atLeast: Scalars['Int']['output'];
  readonly terms: ReadonlyArray<ReasonerTerm>;
  readonly values: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerCounts = {
  readonly __typename?: 'ReasonerCounts';
  readonly complete: Scalars['Boolean']['output'];
  readonly pageInfo: PageInfo;
  readonly rows: ReadonlyArray<ReasonerCountRow>;
  readonly totalCount: Scalars['Int']['output'];
  readonly variables: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerDegreeRow = {
  readonly __typename?: 'ReasonerDegreeRow';
  readonly degree: Scalars['Float']['output'];
  readonly terms: ReadonlyArray<ReasonerTerm>;
  readonly values: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerDegrees = {
  readonly __typename?: 'ReasonerDegrees';
  readonly complete: Scalars['Boolean']['output'];
  readonly pageInfo: PageInfo;
  readonly rows: ReadonlyArray<ReasonerDegreeRow>;
  readonly totalCount: Scalars['Int']['output'];
  readonly variables: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerExplanation = {
  readonly __typename?: 'ReasonerExplanation';
  readonly because?: Maybe<ReadonlyArray<Scalars['String']['output']>>;
  readonly certain?: Maybe<Scalars['Boolean']['output']>;
  readonly counterexample?: Maybe<ReadonlyArray<Scalars['String']['output']>>;
};

export type ReasonerFact = {
  readonly __typename?: 'ReasonerFact';
  readonly args: ReadonlyArray<ReasonerTerm>;
  readonly negated: Scalars['Boolean']['output'];
  readonly predicate: Scalars['String']['output'];
  readonly text: Scalars['String']['output'];
};

export type ReasonerProbabilities = {
  readonly __typename?: 'ReasonerProbabilities';
  readonly complete: Scalars['Boolean']['output'];
  readonly pageInfo: PageInfo;
  readonly rows: ReadonlyArray<ReasonerProbabilityRow>;
  readonly totalCount: Scalars['Int']['output'];
  readonly variables: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerProbabilityRow = {
  readonly __typename?: 'ReasonerProbabilityRow';
  readonly probability: Scalars['Float']['output'];
  readonly terms: ReadonlyArray<ReasonerTerm>;
  readonly values: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerRow = {
  readonly __typename?: 'ReasonerRow';
  readonly terms: ReadonlyArray<ReasonerTerm>;
  readonly values: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerSparqlAnswer = {
  readonly __typename?: 'ReasonerSparqlAnswer';
  readonly complete: Scalars['Boolean']['output'];
  readonly form: ReasonerSparqlForm;
  readonly pageInfo: PageInfo;
  readonly rows: ReadonlyArray<ReasonerSparqlRow>;
  readonly totalCount: Scalars['Int']['output'];
  readonly variables: ReadonlyArray<Scalars['String']['output']>;
};

export type ReasonerSparqlForm = 'ASK' | 'SELECT';

export type ReasonerSparqlRow = {
  readonly __typename?: 'ReasonerSparqlRow';
  readonly terms: ReadonlyArray<Maybe<ReasonerTerm>>;
  readonly values: ReadonlyArray<Maybe<Scalars['String']['output']>>;
};

export type ReasonerTerm = {
  readonly __typename?: 'ReasonerTerm';
  readonly datatype?: Maybe<Scalars['String']['output']>;
  readonly id?: Maybe<Scalars['ID']['output']>;
  readonly language?: Maybe<Scalars['String']['output']>;
  readonly value?: Maybe<Scalars['String']['output']>;
};

export type ReasonerVerdict = {
  readonly __typename?: 'ReasonerVerdict';
  readonly holds?: Maybe<Scalars['Boolean']['output']>;
};

export type Repairs = 'AR' | 'BRAVE' | 'IAR';

export type Subscription = {
  readonly __typename?: 'Subscription';
  readonly answer?: Maybe<ReasonerChanges>;
};

export type SubscriptionAnswerArgs = {
  initial: Scalars['Boolean']['input'];
  mode: Mode;
  negation: Negation;
  query: Scalars['String']['input'];
};

export type TermInput = {
  readonly datatype?: InputMaybe<Scalars['String']['input']>;
  readonly id?: InputMaybe<Scalars['ID']['input']>;
  readonly language?: InputMaybe<Scalars['String']['input']>;
  readonly value?: InputMaybe<Scalars['String']['input']>;
};

export type WriteResult = {
  readonly __typename?: 'WriteResult';
  readonly added: Scalars['Int']['output'];
  readonly removed: Scalars['Int']['output'];
  readonly revision: Scalars['Int']['output'];
  readonly stored: Scalars['Boolean']['output'];
};

export type ResolverTypeWrapper<T> = Promise<T> | T;

export type ResolverWithResolve<TResult, TParent, TContext, TArgs> = {
  resolve: ResolverFn<TResult, TParent, TContext, TArgs>;
};
export type Resolver<
  TResult,
  TParent = Record<PropertyKey, never>,
  TContext = Record<PropertyKey, never>,
  TArgs = Record<PropertyKey, never>,
> =
  | ResolverFn<TResult, TParent, TContext, TArgs>
  | ResolverWithResolve<TResult, TParent, TContext, TArgs>;

export type ResolverFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo,
) => Promise<TResult> | TResult;

export type SubscriptionSubscribeFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo,
) => AsyncIterable<TResult> | Promise<AsyncIterable<TResult>>;

export type SubscriptionResolveFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo,
) => TResult | Promise<TResult>;

export interface SubscriptionSubscriberObject<
  TResult,
  TKey extends string,
  TParent,
  TContext,
  TArgs,
> {
  subscribe: SubscriptionSubscribeFn<{ [key in TKey]: TResult }, TParent, TContext, TArgs>;
  resolve?: SubscriptionResolveFn<TResult, { [key in TKey]: TResult }, TContext, TArgs>;
}

export interface SubscriptionResolverObject<TResult, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<any, TParent, TContext, TArgs>;
  resolve: SubscriptionResolveFn<TResult, any, TContext, TArgs>;
}

export type SubscriptionObject<TResult, TKey extends string, TParent, TContext, TArgs> =
  | SubscriptionSubscriberObject<TResult, TKey, TParent, TContext, TArgs>
  | SubscriptionResolverObject<TResult, TParent, TContext, TArgs>;

export type SubscriptionResolver<
  TResult,
  TKey extends string,
  TParent = Record<PropertyKey, never>,
  TContext = Record<PropertyKey, never>,
  TArgs = Record<PropertyKey, never>,
> =
  | ((...args: any[]) => SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>)
  | SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>;

export type TypeResolveFn<
  TTypes,
  TParent = Record<PropertyKey, never>,
  TContext = Record<PropertyKey, never>,
> = (
  parent: TParent,
  context: TContext,
  info: GraphQLResolveInfo,
) => Maybe<TTypes> | Promise<Maybe<TTypes>>;

export type IsTypeOfResolverFn<
  T = Record<PropertyKey, never>,
  TContext = Record<PropertyKey, never>,
> = (obj: T, context: TContext, info: GraphQLResolveInfo) => boolean | Promise<boolean>;

export type NextResolverFn<T> = () => Promise<T>;

export type DirectiveResolverFn<
  TResult = Record<PropertyKey, never>,
  TParent = Record<PropertyKey, never>,
  TContext = Record<PropertyKey, never>,
  TArgs = Record<PropertyKey, never>,
> = (
  next: NextResolverFn<TResult>,
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo,
) => TResult | Promise<TResult>;

/** Mapping between all available schema types and the resolvers types */
export type ResolversTypes = {
  Boolean: ResolverTypeWrapper<Scalars['Boolean']['output']>;
  FactInput: FactInput;
  Float: ResolverTypeWrapper<Scalars['Float']['output']>;
  ID: ResolverTypeWrapper<Scalars['ID']['output']>;
  Int: ResolverTypeWrapper<Scalars['Int']['output']>;
  Mode: Mode;
  Mutation: ResolverTypeWrapper<Session>;
  Negation: Negation;
  PageInfo: ResolverTypeWrapper<PageInfo>;
  Query: ResolverTypeWrapper<Session>;
  Reasoner: ResolverTypeWrapper<Scope>;
  ReasonerAnswer: ResolverTypeWrapper<RowPage>;
  ReasonerAnswerSet: ResolverTypeWrapper<ReasonerAnswerSet>;
  ReasonerAnswerSets: ResolverTypeWrapper<ReasonerAnswerSets>;
  ReasonerAtom: ResolverTypeWrapper<ReasonerAtom>;
  ReasonerBounds: ResolverTypeWrapper<
    Omit<ReasonerBounds, 'rows'> & { rows: ReadonlyArray<ResolversTypes['ReasonerBoundsRow']> }
  >;
  ReasonerBoundsRow: ResolverTypeWrapper<IntervalRow>;
  ReasonerChanges: ResolverTypeWrapper<Changes>;
  ReasonerConflict: ResolverTypeWrapper<ReasonerConflict>;
  ReasonerConflicts: ResolverTypeWrapper<ReasonerConflicts>;
  ReasonerCountRow: ResolverTypeWrapper<CountRow>;
  ReasonerCounts: ResolverTypeWrapper<
    Omit<ReasonerCounts, 'rows'> & { rows: ReadonlyArray<ResolversTypes['ReasonerCountRow']> }
  >;
  ReasonerDegreeRow: ResolverTypeWrapper<NumberRow>;
  ReasonerDegrees: ResolverTypeWrapper<
    Omit<ReasonerDegrees, 'rows'> & { rows: ReadonlyArray<ResolversTypes['ReasonerDegreeRow']> }
  >;
  ReasonerExplanation: ResolverTypeWrapper<ReasonerExplanation>;
  ReasonerFact: ResolverTypeWrapper<ReasonerFact>;
  ReasonerProbabilities: ResolverTypeWrapper<
    Omit<ReasonerProbabilities, 'rows'> & {
      rows: ReadonlyArray<ResolversTypes['ReasonerProbabilityRow']>;
    }
  >;
  ReasonerProbabilityRow: ResolverTypeWrapper<NumberRow>;
  ReasonerRow: ResolverTypeWrapper<Place>;
  ReasonerSparqlAnswer: ResolverTypeWrapper<SparqlRowPage>;
  ReasonerSparqlForm: ReasonerSparqlForm;
  ReasonerSparqlRow: ResolverTypeWrapper<SparqlRow>;
  ReasonerTerm: ResolverTypeWrapper<ReasonerTerm>;
  ReasonerVerdict: ResolverTypeWrapper<ReasonerVerdict>;
  Repairs: Repairs;
  String: ResolverTypeWrapper<Scalars['String']['output']>;
  Subscription: ResolverTypeWrapper<Session>;
  TermInput: TermInput;
  WriteResult: ResolverTypeWrapper<WriteResult>;
};

/** Mapping between all available schema types and the resolvers parents */
export type ResolversParentTypes = {
  Boolean: Scalars['Boolean']['output'];
  FactInput: FactInput;
  Float: Scalars['Float']['output'];
  ID: Scalars['ID']['output'];
  Int: Scalars['Int']['output'];
  Mutation: Session;
  PageInfo: PageInfo;
  Query: Session;
  Reasoner: Scope;
  ReasonerAnswer: RowPage;
  ReasonerAnswerSet: ReasonerAnswerSet;
  ReasonerAnswerSets: ReasonerAnswerSets;
  ReasonerAtom: ReasonerAtom;
  ReasonerBounds: Omit<ReasonerBounds, 'rows'> & {
    rows: ReadonlyArray<ResolversParentTypes['ReasonerBoundsRow']>;
  };
  ReasonerBoundsRow: IntervalRow;
  ReasonerChanges: Changes;
  ReasonerConflict: ReasonerConflict;
  ReasonerConflicts: ReasonerConflicts;
  ReasonerCountRow: CountRow;
  ReasonerCounts: Omit<ReasonerCounts, 'rows'> & {
    rows: ReadonlyArray<ResolversParentTypes['ReasonerCountRow']>;
  };
  ReasonerDegreeRow: NumberRow;
  ReasonerDegrees: Omit<ReasonerDegrees, 'rows'> & {
    rows: ReadonlyArray<ResolversParentTypes['ReasonerDegreeRow']>;
  };
  ReasonerExplanation: ReasonerExplanation;
  ReasonerFact: ReasonerFact;
  ReasonerProbabilities: Omit<ReasonerProbabilities, 'rows'> & {
    rows: ReadonlyArray<ResolversParentTypes['ReasonerProbabilityRow']>;
  };
  ReasonerProbabilityRow: NumberRow;
  ReasonerRow: Place;
  ReasonerSparqlAnswer: SparqlRowPage;
  ReasonerSparqlRow: SparqlRow;
  ReasonerTerm: ReasonerTerm;
  ReasonerVerdict: ReasonerVerdict;
  String: Scalars['String']['output'];
  Subscription: Session;
  TermInput: TermInput;
  WriteResult: WriteResult;
};

export type MutationResolvers<
  ContextType = unknown,
  ParentType extends ResolversParentTypes['Mutation'] = ResolversParentTypes['Mutation'],
> = {
  changeFacts?: Resolver<
    Maybe<ResolversTypes['WriteResult']>,
    ParentType,
    ContextType,
    RequireFields<MutationChangeFactsArgs, 'add' | 'dryRun' | 'remove'>
  >;
};

export type PageInfoResolvers<
  ContextType = unknown,
  ParentType extends ResolversParentTypes['PageInfo'] = ResolversParentTypes['PageInfo'],
> = {
  endCursor?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  hasNextPage?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  hasPreviousPage?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  startCursor?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
};

export type QueryResolvers<
  ContextType = unknown,
  ParentType extends ResolversParentTypes['Query'] = ResolversParentTypes['Query'],
> = {
  reasoner?: Resolver<ResolversTypes['Reasoner'], ParentType, ContextType>;
};

export type ReasonerResolvers<
  ContextType = unknown,
  ParentType extends ResolversParentTypes['Reasoner'] = ResolversParentTypes['Reasoner'],
> = {
  answer?: Resolver<
    Maybe<ResolversTypes['ReasonerAnswer']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerAnswerArgs, 'mode' | 'negation' | 'query'>
  >;
  answerSets?: Resolver<
    Maybe<ResolversTypes['ReasonerAnswerSets']>,
    ParentType,
    ContextType,
    Partial<ReasonerAnswerSetsArgs>
  >;
  bounded?: Resolver<
    Maybe<ResolversTypes['ReasonerVerdict']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerBoundedArgs, 'predicate'>
  >;
  bounds?: Resolver<
    Maybe<ResolversTypes['ReasonerBounds']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerBoundsArgs, 'query'>
  >;
  conflicts?: Resolver<
    Maybe<ResolversTypes['ReasonerConflicts']>,
    ParentType,
    ContextType,
    Partial<ReasonerConflictsArgs>
  >;
  consistent?: Resolver<Maybe<ResolversTypes['ReasonerVerdict']>, ParentType, ContextType>;
  containedIn?: Resolver<
    Maybe<ResolversTypes['ReasonerVerdict']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerContainedInArgs, 'in' | 'query'>
  >;
  count?: Resolver<
    Maybe<ResolversTypes['ReasonerCounts']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerCountArgs, 'counting' | 'query'>
  >;
  degrees?: Resolver<
    Maybe<ResolversTypes['ReasonerDegrees']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerDegreesArgs, 'query'>
  >;
  entails?: Resolver<
    Maybe<ResolversTypes['ReasonerVerdict']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerEntailsArgs, 'axioms' | 'syntax'>
  >;
  explain?: Resolver<
    Maybe<ResolversTypes['ReasonerExplanation']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerExplainArgs, 'query' | 'row'>
  >;
  probabilities?: Resolver<
    Maybe<ResolversTypes['ReasonerProbabilities']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerProbabilitiesArgs, 'query'>
  >;
  revision?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  satisfiable?: Resolver<
    Maybe<ResolversTypes['ReasonerVerdict']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerSatisfiableArgs, 'class'>
  >;
  sparql?: Resolver<
    Maybe<ResolversTypes['ReasonerSparqlAnswer']>,
    ParentType,
    ContextType,
    RequireFields<ReasonerSparqlArgs, 'query'>
  >;
};

export type ReasonerAnswerResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerAnswer'] = ResolversParentTypes['ReasonerAnswer'],
> = {
  complete?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  rows?: Resolver<ReadonlyArray<ResolversTypes['ReasonerRow']>, ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  variables?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerAnswerSetResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerAnswerSet'] = ResolversParentTypes['ReasonerAnswerSet'],
> = {
  atoms?: Resolver<ReadonlyArray<ResolversTypes['ReasonerAtom']>, ParentType, ContextType>;
};

export type ReasonerAnswerSetsResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerAnswerSets'] = ResolversParentTypes['ReasonerAnswerSets'],
> = {
  complete?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  sets?: Resolver<ReadonlyArray<ResolversTypes['ReasonerAnswerSet']>, ParentType, ContextType>;
};

export type ReasonerAtomResolvers<
  ContextType = unknown,
  ParentType extends ResolversParentTypes['ReasonerAtom'] = ResolversParentTypes['ReasonerAtom'],
> = {
  predicate?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  terms?: Resolver<ReadonlyArray<ResolversTypes['ReasonerTerm']>, ParentType, ContextType>;
  values?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerBoundsResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerBounds'] = ResolversParentTypes['ReasonerBounds'],
> = {
  complete?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  feasible?: Resolver<Maybe<ResolversTypes['Boolean']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  rows?: Resolver<ReadonlyArray<ResolversTypes['ReasonerBoundsRow']>, ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  variables?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerBoundsRowResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerBoundsRow'] = ResolversParentTypes['ReasonerBoundsRow'],
> = {
  lower?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  terms?: Resolver<ReadonlyArray<ResolversTypes['ReasonerTerm']>, ParentType, ContextType>;
  upper?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  values?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerChangesResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerChanges'] = ResolversParentTypes['ReasonerChanges'],
> = {
  complete?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  entered?: Resolver<ReadonlyArray<ResolversTypes['ReasonerRow']>, ParentType, ContextType>;
  left?: Resolver<ReadonlyArray<ResolversTypes['ReasonerRow']>, ParentType, ContextType>;
  revision?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  variables?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerConflictResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerConflict'] = ResolversParentTypes['ReasonerConflict'],
> = {
  facts?: Resolver<ReadonlyArray<ResolversTypes['ReasonerFact']>, ParentType, ContextType>;
};

export type ReasonerConflictsResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerConflicts'] = ResolversParentTypes['ReasonerConflicts'],
> = {
  complete?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  sets?: Resolver<ReadonlyArray<ResolversTypes['ReasonerConflict']>, ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
};

export type ReasonerCountRowResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerCountRow'] = ResolversParentTypes['ReasonerCountRow'],
> = {
  atLeast?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  terms?: Resolver<ReadonlyArray<ResolversTypes['ReasonerTerm']>, ParentType, ContextType>;
  values?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerCountsResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerCounts'] = ResolversParentTypes['ReasonerCounts'],
> = {
  complete?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  rows?: Resolver<ReadonlyArray<ResolversTypes['ReasonerCountRow']>, ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  variables?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerDegreeRowResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerDegreeRow'] = ResolversParentTypes['ReasonerDegreeRow'],
> = {
  degree?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  terms?: Resolver<ReadonlyArray<ResolversTypes['ReasonerTerm']>, ParentType, ContextType>;
  values?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerDegreesResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerDegrees'] = ResolversParentTypes['ReasonerDegrees'],
> = {
  complete?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  rows?: Resolver<ReadonlyArray<ResolversTypes['ReasonerDegreeRow']>, ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  variables?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerExplanationResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerExplanation'] = ResolversParentTypes['ReasonerExplanation'],
> = {
  because?: Resolver<Maybe<ReadonlyArray<ResolversTypes['String']>>, ParentType, ContextType>;
  certain?: Resolver<Maybe<ResolversTypes['Boolean']>, ParentType, ContextType>;
  counterexample?: Resolver<
    Maybe<ReadonlyArray<ResolversTypes['String']>>,
    ParentType,
    ContextType
  >;
};

export type ReasonerFactResolvers<
  ContextType = unknown,
  ParentType extends ResolversParentTypes['ReasonerFact'] = ResolversParentTypes['ReasonerFact'],
> = {
  args?: Resolver<ReadonlyArray<ResolversTypes['ReasonerTerm']>, ParentType, ContextType>;
  negated?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  predicate?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  text?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
};

export type ReasonerProbabilitiesResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerProbabilities'] = ResolversParentTypes['ReasonerProbabilities'],
> = {
  complete?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  rows?: Resolver<ReadonlyArray<ResolversTypes['ReasonerProbabilityRow']>, ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  variables?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerProbabilityRowResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerProbabilityRow'] = ResolversParentTypes['ReasonerProbabilityRow'],
> = {
  probability?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  terms?: Resolver<ReadonlyArray<ResolversTypes['ReasonerTerm']>, ParentType, ContextType>;
  values?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerRowResolvers<
  ContextType = unknown,
  ParentType extends ResolversParentTypes['ReasonerRow'] = ResolversParentTypes['ReasonerRow'],
> = {
  terms?: Resolver<ReadonlyArray<ResolversTypes['ReasonerTerm']>, ParentType, ContextType>;
  values?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerSparqlAnswerResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerSparqlAnswer'] = ResolversParentTypes['ReasonerSparqlAnswer'],
> = {
  complete?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  form?: Resolver<ResolversTypes['ReasonerSparqlForm'], ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  rows?: Resolver<ReadonlyArray<ResolversTypes['ReasonerSparqlRow']>, ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  variables?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerSparqlRowResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerSparqlRow'] = ResolversParentTypes['ReasonerSparqlRow'],
> = {
  terms?: Resolver<ReadonlyArray<Maybe<ResolversTypes['ReasonerTerm']>>, ParentType, ContextType>;
  values?: Resolver<ReadonlyArray<Maybe<ResolversTypes['String']>>, ParentType, ContextType>;
};

export type ReasonerTermResolvers<
  ContextType = unknown,
  ParentType extends ResolversParentTypes['ReasonerTerm'] = ResolversParentTypes['ReasonerTerm'],
> = {
  datatype?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  id?: Resolver<Maybe<ResolversTypes['ID']>, ParentType, ContextType>;
  language?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  value?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
};

export type ReasonerVerdictResolvers<
  ContextType = unknown,
  ParentType extends
    ResolversParentTypes['ReasonerVerdict'] = ResolversParentTypes['ReasonerVerdict'],
> = {
  holds?: Resolver<Maybe<ResolversTypes['Boolean']>, ParentType, ContextType>;
};

export type SubscriptionResolvers<
  ContextType = unknown,
  ParentType extends ResolversParentTypes['Subscription'] = ResolversParentTypes['Subscription'],
> = {
  answer?: SubscriptionResolver<
    Maybe<ResolversTypes['ReasonerChanges']>,
    'answer',
    ParentType,
    ContextType,
    RequireFields<SubscriptionAnswerArgs, 'initial' | 'mode' | 'negation' | 'query'>
  >;
};

export type WriteResultResolvers<
  ContextType = unknown,
  ParentType extends ResolversParentTypes['WriteResult'] = ResolversParentTypes['WriteResult'],
> = {
  added?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  removed?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  revision?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  stored?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
};

export type Resolvers<ContextType = unknown> = {
  Mutation?: MutationResolvers<ContextType>;
  PageInfo?: PageInfoResolvers<ContextType>;
  Query?: QueryResolvers<ContextType>;
  Reasoner?: ReasonerResolvers<ContextType>;
  ReasonerAnswer?: ReasonerAnswerResolvers<ContextType>;
  ReasonerAnswerSet?: ReasonerAnswerSetResolvers<ContextType>;
  ReasonerAnswerSets?: ReasonerAnswerSetsResolvers<ContextType>;
  ReasonerAtom?: ReasonerAtomResolvers<ContextType>;
  ReasonerBounds?: ReasonerBoundsResolvers<ContextType>;
  ReasonerBoundsRow?: ReasonerBoundsRowResolvers<ContextType>;
  ReasonerChanges?: ReasonerChangesResolvers<ContextType>;
  ReasonerConflict?: ReasonerConflictResolvers<ContextType>;
  ReasonerConflicts?: ReasonerConflictsResolvers<ContextType>;
  ReasonerCountRow?: ReasonerCountRowResolvers<ContextType>;
  ReasonerCounts?: ReasonerCountsResolvers<ContextType>;
  ReasonerDegreeRow?: ReasonerDegreeRowResolvers<ContextType>;
  ReasonerDegrees?: ReasonerDegreesResolvers<ContextType>;
  ReasonerExplanation?: ReasonerExplanationResolvers<ContextType>;
  ReasonerFact?: ReasonerFactResolvers<ContextType>;
  ReasonerProbabilities?: ReasonerProbabilitiesResolvers<ContextType>;
  ReasonerProbabilityRow?: ReasonerProbabilityRowResolvers<ContextType>;
  ReasonerRow?: ReasonerRowResolvers<ContextType>;
  ReasonerSparqlAnswer?: ReasonerSparqlAnswerResolvers<ContextType>;
  ReasonerSparqlRow?: ReasonerSparqlRowResolvers<ContextType>;
  ReasonerTerm?: ReasonerTermResolvers<ContextType>;
  ReasonerVerdict?: ReasonerVerdictResolvers<ContextType>;
  Subscription?: SubscriptionResolvers<ContextType>;
  WriteResult?: WriteResultResolvers<ContextType>;
};
