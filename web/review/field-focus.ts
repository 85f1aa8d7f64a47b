// Moves the focus among the fields of the open review.

function fieldElements(): HTMLElement[] {
  return [...document.querySelectorAll<HTMLElement>('.flyout [data-field]')];
}

export function focusedField(): HTMLElement | undefined {
  return fieldElements().find((field) => field.contains(document.activeElement));
}

function focus(field: HTMLElement | undefined): void {
  field?.querySelector<HTMLElement>('.toggle')?.focus({ preventScroll: true });
  field?.scrollIntoView({ block: 'nearest' });
}

export function focusField(name: string): void {
  focus(fieldElements().find(({ dataset }) => dataset.field === name));
}

export function stepField(step: 1 | -1): void {
  const [fields, current] = [fieldElements(), focusedField()];
  focus(current ? fields[fields.indexOf(current) + step] : fields.at(step > 0 ? 0 : -1));
}
