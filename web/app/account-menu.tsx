import {
  ActionIcon,
  Button,
  Group,
  Menu,
  PasswordInput,
  Tooltip,
  useComputedColorScheme,
  useMantineColorScheme,
} from '@mantine/core';
import {
  IconChevronDown,
  IconKey,
  IconLicense,
  IconLock,
  IconLogout,
  IconMoon,
  IconSun,
  IconUserCircle,
} from '@tabler/icons-react';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { ask, hasStatus, OWN } from '../api/client.ts';
import { FormDialog } from '../kit/layers.tsx';
import { writing } from '../kit/outcome.tsx';
import { toast, toastError } from '../kit/toasts.tsx';
import { isPassword, NewPassword } from './new-password.tsx';
import { PATHS } from './paths.ts';
import { useSession } from './session.ts';

function ThemeSwitch(): ReactNode {
  const { setColorScheme } = useMantineColorScheme({ keepTransitions: true });
  const other =
    useComputedColorScheme('light', { getInitialValueInEffect: false }) === 'dark'
      ? 'light'
      : 'dark';
  const label = `Switch to the ${other} theme`;
  return (
    <Tooltip label={label}>
      <ActionIcon
        variant="default"
        size={30}
        aria-label={label}
        onClick={() => setColorScheme(other)}
      >
        {other === 'dark' ? <IconMoon size={16} /> : <IconSun size={16} />}
      </ActionIcon>
    </Tooltip>
  );
}

export function AccountMenu(): ReactNode {
  const { username, has_password } = useSession();
  const [isChanging, setChanging] = useState(false);
  const leave = (): void => location.assign('/login');
  const signOut = useMutation({
    mutationFn: () => ask('POST', `${OWN}/logout`),
    onSuccess: leave,
    onError: (error) => (hasStatus(error, 401) ? leave() : toastError(error)),
  });
  return (
    <Group gap="xs" wrap="nowrap">
      {!has_password && (
        <Button
          size="xs"
          variant="default"
          leftSection={<IconLock size={15} />}
          onClick={() => setChanging(true)}
        >
          Set a password
        </Button>
      )}
      <ThemeSwitch />
      <Menu position="bottom-end">
        <Menu.Target>
          <Button
            variant="default"
            size="xs"
            maw={220}
            aria-label={`Account: ${username}`}
            leftSection={<IconUserCircle size={16} />}
            rightSection={<IconChevronDown size={14} />}
          >
            <span className="cut">{username}</span>
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          <Menu.Item leftSection={<IconLock size={15} />} onClick={() => setChanging(true)}>
            Change password
          </Menu.Item>
          <Menu.Item leftSection={<IconKey size={15} />} component={Link} to={PATHS.keys}>
            API keys
          </Menu.Item>
          <Menu.Item
            leftSection={<IconLicense size={15} />}
            component="a"
            href="/assets/licences.txt"
            target="_blank"
          >
            Licences
          </Menu.Item>
          <Menu.Item leftSection={<IconLogout size={15} />} onClick={() => signOut.mutate()}>
            Sign out
          </Menu.Item>
        </Menu.Dropdown>
      </Menu>
      {isChanging && <ChangePassword onClose={() => setChanging(false)} />}
    </Group>
  );
}

function ChangePassword({ onClose }: { onClose: () => void }): ReactNode {
  const { has_password } = useSession();
  const [current_password, setCurrent] = useState('');
  const [password, setPassword] = useState('');
  async function save(): Promise<void> {
    await writing(() => ask('PUT', `${OWN}/me/password`, { body: { password, current_password } }));
    toast({ tone: 'good', title: 'Your password is set' });
  }
  return (
    <FormDialog
      title="Your password"
      action="Set password"
      isValid={isPassword(password)}
      onSubmit={save}
      onClose={onClose}
    >
      {has_password && (
        <PasswordInput
          label="Current password"
          autoComplete="current-password"
          value={current_password}
          onChange={({ target }) => setCurrent(target.value)}
        />
      )}
      <NewPassword value={password} onChange={setPassword} />
    </FormDialog>
  );
}
