// Mantine's settings. styles/colors.css has the colours, chosen for contrast in both themes.
import { createTheme } from '@mantine/core';

export const theme = createTheme({
  primaryColor: 'blue',
  primaryShade: 8,
  defaultRadius: 6,
  respectReducedMotion: true,
  cursorType: 'pointer',
  colors: {
    dark: [
      '#e0e6ed',
      '#bcc4ce',
      '#9fa9b5',
      '#76808e',
      '#3b4451',
      '#28303b',
      '#1d242d',
      '#14191f',
      '#0f1318',
      '#0a0d11',
    ],
  },
  headings: {
    fontWeight: '600',
    sizes: { h1: { fontSize: '1.5rem' }, h2: { fontSize: '1.125rem' }, h3: { fontSize: '1rem' } },
  },
  components: {
    Tooltip: {
      defaultProps: {
        events: { hover: true, focus: true, touch: true },
        multiline: true,
        maw: 340,
        openDelay: 200,
        withArrow: true,
      },
    },
    Menu: { defaultProps: { shadow: 'md', withInitialFocusPlaceholder: false } },
    InputWrapper: {
      defaultProps: { inputWrapperOrder: ['label', 'input', 'error', 'description'] },
    },
  },
});
