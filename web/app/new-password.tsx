import { PasswordInput } from '@mantine/core';
import type { ReactNode } from 'react';

export function isPassword(text: string): boolean {
  return text.length >= 8;
}

interface NewPasswordProps {
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly isOptional?: boolean;
}

export function NewPassword({ value, onChange, isOptional }: NewPasswordProps): ReactNode {
  return (
    <PasswordInput
      label="New password"
      autoComplete="new-password"
      description={`8 characters or more.${isOptional ? ' Leave it empty to keep the present one.' : ''}`}
      maxLength={1000}
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}
