import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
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
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string };
  String: { input: string; output: string };
  Boolean: { input: boolean; output: boolean };
  Int: { input: number; output: number };
  Float: { input: number; output: number };
  Date: { input: string | number; output: string | number };
  Decimal: { input: string | number; output: string | number };
  LiteralValue: { input: string | number; output: string | number };
};

export type ClassName =
  | 'ApprovedSupplier'
  | 'AuditedSupplier'
  | 'Auditor'
  | 'CertifiedSupplier'
  | 'Country'
  | 'EmbargoedCountry'
  | 'FlaggedSupplier'
  | 'FreePort'
  | 'FreePortTrader'
  | 'Individual'
  | 'Part'
  | 'RiskyPart'
  | 'Supplier';

export type DateFilter = {
  eq?: InputMaybe<Scalars['Date']['input']>;
  gt?: InputMaybe<Scalars['Date']['input']>;
  gte?: InputMaybe<Scalars['Date']['input']>;
  in?: InputMaybe<Array<Scalars['Date']['input']>>;
  lt?: InputMaybe<Scalars['Date']['input']>;
  lte?: InputMaybe<Scalars['Date']['input']>;
};

export type DecimalFilter = {
  eq?: InputMaybe<Scalars['Decimal']['input']>;
  gt?: InputMaybe<Scalars['Decimal']['input']>;
  gte?: InputMaybe<Scalars['Decimal']['input']>;
  in?: InputMaybe<Array<Scalars['Decimal']['input']>>;
  lt?: InputMaybe<Scalars['Decimal']['input']>;
  lte?: InputMaybe<Scalars['Decimal']['input']>;
};

export type FactInput = {
  args: Array<TermInput>;
  negated?: Scalars['Boolean']['input'];
  predicate: Scalars['String']['input'];
};

export type IndividualInput = {
  auditedBy?: InputMaybe<Array<Scalars['ID']['input']>>;
  auditedByInverse?: InputMaybe<Array<Scalars['ID']['input']>>;
  basedIn?: InputMaybe<Array<Scalars['ID']['input']>>;
  basedInInverse?: InputMaybe<Array<Scalars['ID']['input']>>;
  buysFrom?: InputMaybe<Array<Scalars['ID']['input']>>;
  buysFromInverse?: InputMaybe<Array<Scalars['ID']['input']>>;
  label?: InputMaybe<Array<Scalars['LiteralValue']['input']>>;
  price?: InputMaybe<Scalars['Decimal']['input']>;
  suppliedBy?: InputMaybe<Array<Scalars['ID']['input']>>;
  supplierSince?: InputMaybe<Scalars['Date']['input']>;
  supplies?: InputMaybe<Array<Scalars['ID']['input']>>;
  types?: InputMaybe<Array<ClassName>>;
};

export type IndividualOrder = {
  auditedBy?: InputMaybe<IndividualOrder>;
  auditedByCount?: InputMaybe<SortDirection>;
  auditedByInverse?: InputMaybe<IndividualOrder>;
  auditedByInverseCount?: InputMaybe<SortDirection>;
  basedIn?: InputMaybe<IndividualOrder>;
  basedInCount?: InputMaybe<SortDirection>;
  basedInInverse?: InputMaybe<IndividualOrder>;
  basedInInverseCount?: InputMaybe<SortDirection>;
  buysFrom?: InputMaybe<IndividualOrder>;
  buysFromCount?: InputMaybe<SortDirection>;
  buysFromInverse?: InputMaybe<IndividualOrder>;
  buysFromInverseCount?: InputMaybe<SortDirection>;
  id?: InputMaybe<SortDirection>;
  label?: InputMaybe<SortDirection>;
  price?: InputMaybe<SortDirection>;
  suppliedBy?: InputMaybe<IndividualOrder>;
  suppliedByCount?: InputMaybe<SortDirection>;
  supplierSince?: InputMaybe<SortDirection>;
  supplies?: InputMaybe<IndividualOrder>;
  suppliesCount?: InputMaybe<SortDirection>;
};

export type IndividualWhere = {
  and?: InputMaybe<Array<IndividualWhere>>;
  auditedBy?: InputMaybe<RelationFilter>;
  auditedByInverse?: InputMaybe<RelationFilter>;
  basedIn?: InputMaybe<RelationFilter>;
  basedInInverse?: InputMaybe<RelationFilter>;
  buysFrom?: InputMaybe<RelationFilter>;
  buysFromInverse?: InputMaybe<RelationFilter>;
  id?: InputMaybe<Array<Scalars['ID']['input']>>;
  is?: InputMaybe<Array<ClassName>>;
  isNot?: InputMaybe<Array<ClassName>>;
  label?: InputMaybe<StringFilter>;
  not?: InputMaybe<IndividualWhere>;
  or?: InputMaybe<Array<IndividualWhere>>;
  price?: InputMaybe<DecimalFilter>;
  suppliedBy?: InputMaybe<RelationFilter>;
  supplierSince?: InputMaybe<DateFilter>;
  supplies?: InputMaybe<RelationFilter>;
};

export type Mode = 'CERTAIN' | 'POSSIBLE';

export type Negation = 'NOT_CERTAIN' | 'PER_MODEL';

export type ReasonerSparqlForm = 'ASK' | 'SELECT';

export type RelationFilter = {
  some?: InputMaybe<IndividualWhere>;
};

export type Repairs = 'AR' | 'BRAVE' | 'IAR';

export type SortDirection = 'ASC' | 'DESC';

export type StringFilter = {
  contains?: InputMaybe<Scalars['String']['input']>;
  eq?: InputMaybe<Scalars['String']['input']>;
  gt?: InputMaybe<Scalars['String']['input']>;
  gte?: InputMaybe<Scalars['String']['input']>;
  in?: InputMaybe<Array<Scalars['String']['input']>>;
  lang?: InputMaybe<Scalars['String']['input']>;
  lt?: InputMaybe<Scalars['String']['input']>;
  lte?: InputMaybe<Scalars['String']['input']>;
  startsWith?: InputMaybe<Scalars['String']['input']>;
};

export type TermInput = {
  datatype?: InputMaybe<Scalars['String']['input']>;
  id?: InputMaybe<Scalars['ID']['input']>;
  language?: InputMaybe<Scalars['String']['input']>;
  value?: InputMaybe<Scalars['String']['input']>;
};

export type SuppliersQueryVariables = Exact<{
  where?: InputMaybe<IndividualWhere>;
}>;

export type SuppliersQuery = {
  suppliers: {
    totalCount: number;
    complete: boolean;
    nodes: Array<{
      id: string;
      label?: string | null;
      types: Array<ClassName>;
      basedIn: { atLeast?: number | null; node?: { label?: string | null } | null };
      buysFrom: { nodes: Array<{ label?: string | null }> };
    }>;
  };
};

export type SupplierRowFragment = {
  id: string;
  label?: string | null;
  types: Array<ClassName>;
  basedIn: { atLeast?: number | null; node?: { label?: string | null } | null };
  buysFrom: { nodes: Array<{ label?: string | null }> };
};

export type ChoicesQueryVariables = Exact<{ [key: string]: never }>;

export type ChoicesQuery = {
  countries: { nodes: Array<{ id: string; label?: string | null }> };
  suppliers: { nodes: Array<{ id: string; label?: string | null }> };
};

export type AddSupplierMutationVariables = Exact<{
  input?: InputMaybe<IndividualInput>;
}>;

export type AddSupplierMutation = { createSupplier?: { revision: number } | null };

export type ApprovedChangesSubscriptionVariables = Exact<{ [key: string]: never }>;

export type ApprovedChangesSubscription = { approvedSuppliers?: { revision: number } | null };

export type FlaggedChangesSubscriptionVariables = Exact<{ [key: string]: never }>;

export type FlaggedChangesSubscription = { flaggedSuppliers?: { revision: number } | null };

export class TypedDocumentString<TResult, TVariables>
  extends String
  implements DocumentTypeDecoration<TResult, TVariables>
{
  __apiType?: NonNullable<DocumentTypeDecoration<TResult, TVariables>['__apiType']>;
  private value: string;
  public __meta__?: Record<string, any> | undefined;

  constructor(value: string, __meta__?: Record<string, any> | undefined) {
    super(value);
    this.value = value;
    this.__meta__ = __meta__;
  }

  override toString(): string & DocumentTypeDecoration<TResult, TVariables> {
    return this.value;
  }
}
export const SupplierRowFragmentDoc = new TypedDocumentString(
  `
    fragment SupplierRow on Supplier {
  id
  label
  types
  basedIn(first: 1) {
    atLeast
    node {
      label
    }
  }
  buysFrom(first: 10) {
    nodes {
      label
    }
  }
}
    `,
  { fragmentName: 'SupplierRow' },
) as unknown as TypedDocumentString<SupplierRowFragment, unknown>;
export const SuppliersDocument = new TypedDocumentString(`
    query Suppliers($where: IndividualWhere) {
  suppliers(where: $where, orderBy: [{label: ASC}], first: 100) {
    totalCount
    complete
    nodes {
      ...SupplierRow
    }
  }
}
    fragment SupplierRow on Supplier {
  id
  label
  types
  basedIn(first: 1) {
    atLeast
    node {
      label
    }
  }
  buysFrom(first: 10) {
    nodes {
      label
    }
  }
}`) as unknown as TypedDocumentString<SuppliersQuery, SuppliersQueryVariables>;
export const ChoicesDocument = new TypedDocumentString(`
    query Choices {
  countries(orderBy: [{label: ASC}]) {
    nodes {
      id
      label
    }
  }
  suppliers(orderBy: [{label: ASC}]) {
    nodes {
      id
      label
    }
  }
}
    `) as unknown as TypedDocumentString<ChoicesQuery, ChoicesQueryVariables>;
export const AddSupplierDocument = new TypedDocumentString(`
    mutation AddSupplier($input: IndividualInput) {
  createSupplier(input: $input) {
    revision
  }
}
    `) as unknown as TypedDocumentString<AddSupplierMutation, AddSupplierMutationVariables>;
export const ApprovedChangesDocument = new TypedDocumentString(`
    subscription ApprovedChanges {
  approvedSuppliers(initial: true) {
    revision
  }
}
    `) as unknown as TypedDocumentString<
  ApprovedChangesSubscription,
  ApprovedChangesSubscriptionVariables
>;
export const FlaggedChangesDocument = new TypedDocumentString(`
    subscription FlaggedChanges {
  flaggedSuppliers(initial: true) {
    revision
  }
}
    `) as unknown as TypedDocumentString<
  FlaggedChangesSubscription,
  FlaggedChangesSubscriptionVariables
>;
