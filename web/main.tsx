import { NONCE } from './app/content-policy.ts';
import '@mantine/core/styles.css';
import '@mantine/notifications/styles.css';
import './styles/colors.css';
import './styles/layout.css';
import './styles/table.css';
import './styles/code.css';
import './styles/review.css';
import { MantineProvider } from '@mantine/core';
import { Notifications } from '@mantine/notifications';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { RouterProvider } from 'react-router/dom';
import { queryClient } from './api/queries.ts';
import { router } from './app/router.tsx';
import { theme } from './app/theme.ts';
import { guardDoubleClicks, guardFocus } from './kit/guards.ts';

guardDoubleClicks();
guardFocus();
createRoot(document.getElementById('root') ?? document.body).render(
  <MantineProvider theme={theme} defaultColorScheme="auto" getStyleNonce={() => NONCE}>
    <QueryClientProvider client={queryClient}>
      <RouterProvider router={router} />
      <Notifications
        position="bottom-left"
        containerWidth={380}
        notificationMaxHeight={600}
        limit={4}
      />
    </QueryClientProvider>
  </MantineProvider>,
);
