// A table's search, filters, sort and page, which live in the address.
import { useNavigate, useSearchParams } from 'react-router';

export const PAGE_SIZES = [20, 50, 100];

export type Params = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export interface Address {
  readonly params: URLSearchParams;
  /** Undefined removes a parameter. Typing replaces the last step of the browser's history. */
  readonly change: (changes: Params, replace?: boolean) => void;
}

export function useAddress(): Address {
  const [params] = useSearchParams();
  const navigate = useNavigate();
  return {
    params,
    change(changes, replace = false) {
      // Not `params`, which a change since this render would not be in.
      const next = new URLSearchParams(location.search);
      for (const [name, values] of Object.entries(changes)) {
        next.delete(name);
        for (const value of [values ?? []].flat()) next.append(name, String(value));
      }
      void navigate(
        { search: next.toString() },
        { replace, preventScrollReset: true, flushSync: !replace },
      );
    },
  };
}

export interface Filter {
  readonly label: string;
  /** Labels by value. */
  readonly options: Readonly<Record<string, string>>;
  /** Whether several values may be chosen. A rule then needs any of them. */
  readonly isMultiple?: boolean;
  /** Whether something other than a menu sets it. */
  readonly isHidden?: boolean;
}

export interface Layout<F extends string> {
  /** The first is the default. */
  readonly sorts: readonly string[];
  readonly filters: Readonly<Record<F, Filter>>;
}

export interface View<F extends string = string> extends Address {
  readonly layout: Layout<F>;
  readonly search: string;
  readonly tags: readonly string[];
  readonly chosen: Readonly<Record<F, readonly string[]>>;
  readonly sort: { readonly field: string; readonly order: 'asc' | 'desc' };
  readonly paging: { readonly page: number; readonly per_page: number };
  readonly isFiltered: boolean;
  /** The same for the same rows. */
  readonly key: string;
  readonly filter: (changes: Params, replace?: boolean) => void;
  readonly clear: () => void;
}

const MAX_PAGE = 2500;

/** What the address holds and the table does not know is ignored. */
export function useView<F extends string>(layout: Layout<F>): View<F> {
  const address = useAddress();
  const { params, change } = address;
  const filters = Object.entries<Filter>(layout.filters).map(([name, { options, isMultiple }]) => {
    const values = params.getAll(name).filter((value) => Object.hasOwn(options, value));
    return [name, isMultiple ? values : values.slice(0, 1)] as const;
  });
  const per_page = PAGE_SIZES.find((size) => String(size) === params.get('per_page')) ?? 20;
  const page = Number(/^[1-9]\d*$/.exec(params.get('page') ?? '')?.[0] ?? 1);
  const state = {
    search: params.get('q') ?? '',
    tags: params.getAll('tag'),
    chosen: Object.fromEntries<readonly string[]>(filters) as View<F>['chosen'],
    sort: {
      field: layout.sorts.find((field) => field === params.get('sort')) ?? layout.sorts[0] ?? '',
      order: params.get('order') === 'desc' ? 'desc' : 'asc',
    } as const,
    paging: { page: Math.min(page, (MAX_PAGE * 20) / per_page), per_page },
  };
  const names = ['q', 'tag', ...Object.keys(layout.filters)];
  const filter: View['filter'] = (changes, replace) =>
    change({ ...changes, page: undefined }, replace);
  return {
    ...address,
    ...state,
    layout,
    isFiltered:
      state.search !== '' ||
      state.tags.length > 0 ||
      filters.some(([, values]) => values.length > 0),
    key: JSON.stringify(state),
    filter,
    clear: () => filter(Object.fromEntries(names.map((name) => [name, undefined]))),
  };
}

/** The choice of a filter between yes and no, if one is made. */
export function flagOf([value]: readonly string[]): boolean | undefined {
  return value === undefined ? undefined : value === 'yes';
}

export const MODIFIED: Filter = {
  label: 'Modified',
  options: { yes: 'Modified', no: 'Unmodified' },
};
export const ENABLED: Filter = { label: 'Enabled', options: { yes: 'Enabled', no: 'Disabled' } };
