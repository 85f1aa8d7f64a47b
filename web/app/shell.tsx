// The frame around every page of a signed-in user.
import { Button } from '@mantine/core';
import { IconLock } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { useEffect, type ReactNode } from 'react';
import { Link, NavLink, Outlet, ScrollRestoration, useLocation } from 'react-router';
import { SPACE, SPACE_PREFIX } from '../api/client.ts';
import { me, spaces } from '../api/queries.ts';
import type { Space } from '../api/types.ts';
import { Empty, Loading, Unloaded } from '../kit/states.tsx';
import { dismissStaying } from '../kit/toasts.tsx';
import { AccountMenu } from './account-menu.tsx';
import logo from './logo.svg';
import { PATHS, spacePath } from './paths.ts';
import { SessionContext, sessionOf, useSession } from './session.ts';
import { SignInAgain } from './sign-in.tsx';
import { SpaceSwitcher } from './space-switcher.tsx';

export function Shell(): ReactNode {
  const [user, open] = [useQuery(me), useQuery(spaces)];
  const { pathname } = useLocation();
  useEffect(() => dismissStaying, [pathname]);
  return (
    <>
      {user.data && open.data ? (
        <SessionContext value={sessionOf(user.data)}>
          <Header spaces={open.data} />
          <main id="main" tabIndex={-1}>
            {open.data.some(({ id }) => id === SPACE) ? (
              <Outlet />
            ) : (
              <NoAccess spaces={open.data} />
            )}
          </main>
        </SessionContext>
      ) : (
        <main>
          <Unloaded query={user.data ? open : user} />
        </main>
      )}
      <SignInAgain user={user.data?.username} hasPassword={user.data?.has_password ?? true} />
      <ScrollRestoration />
    </>
  );
}

function Header({ spaces: open }: { spaces: readonly Space[] }): ReactNode {
  const { mayEdit, isSpaceAdmin } = useSession();
  return (
    <header className="top-bar">
      <a href="#main" className="skip-link">
        Skip to the page
      </a>
      <Link to="/" className="brand">
        <img src={logo} alt="" width={26} height={26} />
        rulegraft
      </Link>
      <SpaceSwitcher spaces={open} />
      <nav aria-label="Pages">
        <NavLink to={PATHS.rules}>Rules</NavLink>
        <NavLink to={PATHS.files}>{mayEdit ? 'Import and export' : 'Export'}</NavLink>
        <NavLink to={PATHS.activity}>Activity</NavLink>
        {isSpaceAdmin && <NavLink to={PATHS.users}>Users</NavLink>}
        {isSpaceAdmin && <NavLink to={PATHS.keys}>API keys</NavLink>}
      </nav>
      <AccountMenu />
    </header>
  );
}

/** One who asked for no space in particular is taken to the first that they have. */
function NoAccess({ spaces: [first] }: { spaces: readonly Space[] }): ReactNode {
  const isLanding = useLocation().pathname === '/' && SPACE_PREFIX === '';
  const detour = isLanding && first ? spacePath(first.id) : undefined;
  useEffect(() => {
    if (detour) location.replace(detour);
  }, [detour]);
  if (detour) return <Loading />;
  return (
    <Empty
      icon={IconLock}
      title={`The space "${SPACE}" is not open to you`}
      actions={
        first && (
          <Button component="a" href={spacePath(first.id)}>
            Go to {first.name}
          </Button>
        )
      }
    >
      It does not exist, or you have no role in it. An admin can give you one.
    </Empty>
  );
}
