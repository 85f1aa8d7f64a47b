import { FIELD_GROUPS } from '../../src/rule/fields.ts';

export interface Section {
  readonly title: string;
  readonly fields: readonly string[];
}

const { about, definition, schedule, guide } = FIELD_GROUPS;

/** The core's fields in its order, with the rule's type after the data source. */
export const SECTIONS: readonly Section[] = [
  { title: 'About', fields: Object.keys(about) },
  { title: 'Definition', fields: Object.keys(definition).toSpliced(1, 0, 'type') },
  { title: 'Schedule', fields: Object.keys(schedule) },
  { title: 'Setup and guide', fields: Object.keys(guide) },
];
