// Exception lists, their items and connectors, as imports and duplicates write them.
import { randomUUID } from 'node:crypto';
import { groupBy } from '../group-by.ts';
import { isObject, listOf, objectOf, type JsonObject } from '../rule/json.ts';
import { text } from '../rule/schemas.ts';
import { bundleOf, bundles, identityOf, putBundle, type Attachment } from '../store/attachments.ts';
import type { Call } from './service.ts';
import { writeEach, type Batch } from './writing.ts';

export interface Imported {
  count: number;
  readonly errors: object[];
}

export interface Overwrites {
  readonly overwrite_exceptions?: boolean | undefined;
  readonly overwrite_action_connectors?: boolean | undefined;
}

const ID_KEYS = { list: 'list_id', item: 'item_id', connector: 'id' } as const;

function errorOf({ kind, value }: Attachment, status_code: number, message: string): object {
  const { id, list_id, item_id } = value;
  const names = kind === 'connector' ? { id } : { list_id, item_id };
  return { ...names, error: { status_code, message } };
}

function existsError(attachment: Attachment): object {
  const key = ID_KEYS[attachment.kind];
  const name = `${key}: "${String(attachment.value[key])}"`;
  return errorOf(attachment, 409, `Found that ${name} already exists. Import of ${name} skipped.`);
}

/** As it is stored: with an id, which stays once it is known here, and never with secrets. */
function stored({ kind, value }: Attachment, old: Attachment | undefined): Attachment {
  if (kind !== 'connector') {
    const id = old?.value.id ?? text.safeParse(value.id).data ?? randomUUID();
    return { kind, value: { ...value, id } };
  }
  return { kind, value: { ...value, attributes: { ...objectOf(value.attributes), secrets: {} } } };
}

export async function importAttachments(
  call: Call,
  attachments: readonly Attachment[],
  overwrites: Overwrites,
): Promise<Record<'exceptions' | 'connectors', Imported>> {
  const results: Record<'exceptions' | 'connectors', Imported> = {
    exceptions: { count: 0, errors: [] },
    connectors: { count: 0, errors: [] },
  };
  const resultFor = ({ kind }: Attachment): Imported =>
    kind === 'connector' ? results.connectors : results.exceptions;
  const valid = attachments.filter((attachment) => {
    const { kind, value } = attachment;
    const keys = kind === 'item' ? ['list_id', 'item_id'] : [ID_KEYS[kind]];
    const missing = keys.find((key) => typeof value[key] !== 'string');
    if (missing)
      resultFor(attachment).errors.push(errorOf(attachment, 400, `${missing} is missing`));
    return !missing;
  });

  await writeEach(
    call,
    { action: 'import' },
    [...groupBy(valid, bundleOf)],
    async (chunk, { db, space }) => {
      const known = await bundles(
        db,
        space.id,
        chunk.map(([key]) => key),
      );
      for (const [key, given] of chunk) {
        const old = new Map(
          known.get(key)?.map((attachment) => [identityOf(attachment), attachment]),
        );
        const isConnector = given[0]?.kind === 'connector';
        const overwrite = isConnector
          ? overwrites.overwrite_action_connectors
          : overwrites.overwrite_exceptions;
        // As in Kibana, a list that is overwritten has the file's items and no others.
        const next = new Map(overwrite && given.some(({ kind }) => kind === 'list') ? [] : old);
        for (const attachment of given) {
          const identity = identityOf(attachment);
          if (old.has(identity) && !overwrite) {
            resultFor(attachment).errors.push(existsError(attachment));
            continue;
          }
          next.set(identity, stored(attachment, old.get(identity)));
          resultFor(attachment).count++;
        }
        await putBundle(db, space.id, [...next.values()]);
      }
    },
  );
  return results;
}

function listOfLink(link: JsonObject): string {
  return bundleOf({ kind: 'list', value: link });
}

/** Gives each link of these rules the id that its list has here. A link to an unknown list stays. */
export async function listLinker(
  { db, space }: Batch,
  rules: readonly JsonObject[],
): Promise<(rule: JsonObject) => JsonObject> {
  const links = rules.flatMap(({ exceptions_list }) => listOf(exceptions_list).map(objectOf));
  const lists = await bundles(db, space.id, links.map(listOfLink), ['list']);
  const relinked = (link: unknown): unknown => {
    const list = isObject(link) ? lists.get(listOfLink(link))?.[0]?.value : undefined;
    return isObject(link) && list && list.type === link.type ? { ...link, id: list.id } : link;
  };
  return (rule) => {
    const given = listOf(rule.exceptions_list);
    return given.length > 0 ? { ...rule, exceptions_list: given.map(relinked) } : rule;
  };
}

/** The links for a duplicate. Shared lists stay shared, and the rule's own list is copied. */
export async function copiedLists(
  { db, space }: Batch,
  links: readonly JsonObject[],
  withExpired: boolean,
): Promise<JsonObject[]> {
  const own = links.filter(({ type }) => type === 'rule_default');
  const lists = await bundles(db, space.id, own.map(listOfLink));
  const isLive = ({ value: { expire_time } }: Attachment): boolean =>
    withExpired || typeof expire_time !== 'string' || !(Date.parse(expire_time) < Date.now());
  const copies: JsonObject[] = [];
  for (const link of links) {
    const bundle = own.includes(link) ? lists.get(listOfLink(link)) : undefined;
    const [id, list_id] = [randomUUID(), randomUUID()];
    const copy = bundle?.filter(isLive).map(({ kind, value }) => ({
      kind,
      value: {
        ...value,
        list_id,
        ...(kind === 'list' ? { id } : { id: randomUUID(), item_id: randomUUID() }),
      },
    }));
    if (copy) await putBundle(db, space.id, copy);
    copies.push(copy ? { ...link, id, list_id } : link);
  }
  return copies;
}
