import { Button, Group, PasswordInput, Stack, Text, TextInput, Title } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { ask, isSignedOut, OWN } from '../api/client.ts';
import { refreshAll } from '../api/queries.ts';
import { Dialog } from '../kit/layers.tsx';
import { useSignal } from '../kit/signal.ts';
import { Callout } from '../kit/tone.tsx';
import logo from './logo.svg';

function SignInForm({ user = '', onDone }: { user?: string; onDone: () => void }): ReactNode {
  const [username, setUsername] = useState(user);
  const [password, setPassword] = useState('');
  const signIn = useMutation({
    mutationFn: () => ask('POST', `${OWN}/login`, { body: { username, password } }),
    onSuccess: onDone,
  });
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        signIn.mutate();
      }}
    >
      <Stack>
        <TextInput
          label="User name"
          autoComplete="username"
          required
          withAsterisk={false}
          autoFocus={!user}
          value={username}
          onChange={({ target }) => setUsername(target.value)}
        />
        <PasswordInput
          label="Password"
          autoComplete="current-password"
          required
          withAsterisk={false}
          data-autofocus
          value={password}
          onChange={({ target }) => setPassword(target.value)}
        />
        {signIn.error && <Callout tone="bad">{signIn.error.message}</Callout>}
        <Button type="submit" loading={signIn.isPending}>
          Sign in
        </Button>
      </Stack>
    </form>
  );
}

/** Only a page of this server may follow. */
function addressOf(next: string): string {
  const url = URL.parse(next, location.origin);
  return url?.origin === location.origin ? url.href : '/';
}

export function SignInPage(): ReactNode {
  const [params] = useSearchParams();
  return (
    <main className="sign-in">
      <title>Sign in · rulegraft</title>
      <Group gap="sm" justify="center">
        <img src={logo} alt="" width={36} height={36} />
        <Title order={1}>rulegraft</Title>
      </Group>
      {params.has('token') && (
        <Callout tone="warn" title="This link has been used, or is too old">
          Sign in with a password. If admin has none yet, restart the server for a new link.
        </Callout>
      )}
      <div className="panel panel-body">
        <SignInForm onDone={() => location.replace(addressOf(params.get('next') ?? '/'))} />
      </div>
    </main>
  );
}

/** Stands over the page, so that nothing on it is lost. */
export function SignInAgain({
  user,
  hasPassword,
}: {
  user?: string;
  hasPassword: boolean;
}): ReactNode {
  if (!useSignal(isSignedOut)) return null;
  function resume(): void {
    isSignedOut.set(false);
    void refreshAll();
  }
  return (
    <Dialog title="Your sign-in has ended" size={420} onClose={() => isSignedOut.set(false)}>
      <Text size="sm">
        Sign in again to go on. What you typed is kept.
        {!hasPassword &&
          ' You have no password, so restart the server and open its new link in another tab.'}
      </Text>
      <SignInForm user={user} onDone={resume} />
    </Dialog>
  );
}
