/*
 * The parts of DynamoDB's API that the connector uses, under the API's own names.
 */

/** Has exactly one member. Numbers are decimal texts, and bytes are in Base64. */
export interface AttributeValue {
  readonly S?: string;
  readonly N?: string;
  readonly B?: string;
  readonly BOOL?: boolean;
  readonly NULL?: true;
  readonly L?: readonly AttributeValue[];
  readonly M?: Item;
  readonly SS?: readonly string[];
  readonly NS?: readonly string[];
  readonly BS?: readonly string[];
}

export type Item = Readonly<Record<string, AttributeValue>>;

export type KeyType = 'S' | 'N' | 'B';

export type WriteRequest =
  { readonly PutRequest: { readonly Item: Item } } | { readonly DeleteRequest: { readonly Key: Item } };

export interface KeyedDescription {
  readonly KeySchema?: readonly { readonly AttributeName: string; readonly KeyType: 'HASH' | 'RANGE' }[];
  readonly ProvisionedThroughput?: {
    readonly ReadCapacityUnits?: number;
    readonly WriteCapacityUnits?: number;
  };
}

export interface IndexDescription extends KeyedDescription {
  readonly IndexName: string;
  readonly Projection: { readonly ProjectionType: string; readonly NonKeyAttributes?: readonly string[] };
}

export interface TableDescription extends KeyedDescription {
  readonly TableStatus: string;
  readonly TableSizeBytes?: number;
  readonly AttributeDefinitions?: readonly {
    readonly AttributeName: string;
    readonly AttributeType: KeyType;
  }[];
  readonly GlobalSecondaryIndexes?: readonly IndexDescription[];
  readonly LocalSecondaryIndexes?: readonly IndexDescription[];
}

export interface Metered {
  readonly ConsumedCapacity?: ConsumedCapacity | readonly ConsumedCapacity[];
}

interface ConsumedCapacity {
  readonly CapacityUnits?: number;
}

interface Page extends Metered {
  readonly Items?: readonly Item[];
  readonly LastEvaluatedKey?: Item;
}

export interface Replies {
  readonly BatchWriteItem: Metered & {
    readonly UnprocessedItems?: Readonly<Record<string, readonly WriteRequest[]>>;
  };
  readonly CreateTable: object;
  readonly DeleteTable: object;
  readonly DescribeTable: { readonly Table?: TableDescription };
  readonly ListTables: { readonly TableNames?: readonly string[]; readonly LastEvaluatedTableName?: string };
  readonly Query: Page;
  readonly Scan: Page;
  readonly UpdateItem: Metered;
}

export type Action = keyof Replies;
