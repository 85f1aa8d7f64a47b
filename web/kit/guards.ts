// Two things that go wrong wherever a page changes under the user's hands.

/** The second half of a double click must not land on a button that has just moved there. */
export function guardDoubleClicks(): void {
  let first: Element | null = null;
  function check(event: MouseEvent): void {
    const button = event.target instanceof Element ? event.target.closest('button') : null;
    if (event.detail <= 1) first = button;
    else if (button && button !== first) {
      event.preventDefault();
      event.stopPropagation();
    }
  }
  addEventListener('click', check, { capture: true });
}

function topLayer(): HTMLElement | undefined {
  return [...document.querySelectorAll<HTMLElement>('[aria-modal=true]')].at(-1);
}

export function isFocusLost(): boolean {
  const focused = document.activeElement;
  return (
    focused === document.body ||
    focused?.tagName === 'MAIN' ||
    focused === topLayer() ||
    focused?.matches(':disabled') === true
  );
}

let last: HTMLElement | undefined;

/** What has the focus, or had it until a request disabled it. */
export function lastFocused(): Element | null {
  return isFocusLost() && last ? last : document.activeElement;
}

/**
 * A button loses the focus while its request disables it, and gets it back afterwards. If it goes,
 * the open flyout or dialog takes the focus, else the row that took its place, else the page.
 */
export function guardFocus(): void {
  let [wasDisabled, row] = [false, -1];
  addEventListener('pointerdown', () => (last = undefined), { capture: true });
  addEventListener('focusin', ({ target }) => {
    if (!(target instanceof HTMLElement) || target === topLayer()) return;
    [last, wasDisabled, row] = [target, false, target.closest('tr')?.sectionRowIndex ?? -1];
  });
  function heir(): HTMLElement | null | undefined {
    if (last?.isConnected)
      return last.matches(':disabled') ? topLayer() : wasDisabled ? last : undefined;
    return (
      topLayer() ??
      document.querySelectorAll<HTMLElement>('.rule-name')[row] ??
      document.querySelector('main')
    );
  }
  new MutationObserver(() => {
    if (!last || !isFocusLost()) return;
    const isDisabled = last.matches(':disabled');
    heir()?.focus({ preventScroll: true });
    wasDisabled = isDisabled;
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ['disabled'] });
}
