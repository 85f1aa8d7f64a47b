import { Button, FileButton, Text } from '@mantine/core';
import { IconUpload } from '@tabler/icons-react';
import { useRef, useState, type DragEvent, type ReactNode } from 'react';

interface DropZoneProps {
  readonly prompt: string;
  /** The label of the button that opens the file chooser. */
  readonly choose: string;
  readonly isBusy?: boolean;
  readonly onFiles: (files: File[]) => void;
}

export function DropZone({ prompt, choose, isBusy = false, onFiles }: DropZoneProps): ReactNode {
  const [isOver, setOver] = useState(false);
  const reset = useRef<() => void>(null);

  function take(files: File[]): void {
    if (!isBusy && files.length > 0) onFiles(files);
    // So that the same file can be chosen again.
    reset.current?.();
  }

  function hover(event: DragEvent): void {
    event.preventDefault();
    setOver(event.type === 'dragover');
  }

  return (
    <div
      className="drop-zone"
      data-over={isOver || undefined}
      onDragOver={hover}
      onDragLeave={hover}
      onDrop={(event) => {
        hover(event);
        take([...event.dataTransfer.files]);
      }}
    >
      <IconUpload size={24} stroke={1.5} aria-hidden />
      <Text size="sm">{prompt}</Text>
      <FileButton multiple onChange={take} resetRef={reset} inputProps={{ 'aria-label': choose }}>
        {(props) => (
          <Button variant="default" size="xs" loading={isBusy} {...props}>
            {choose}
          </Button>
        )}
      </FileButton>
    </div>
  );
}
