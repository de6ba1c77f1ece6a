// Questions at a terminal. Each throws if it is cancelled.
import os from 'node:os';
import * as prompts from '@clack/prompts';
import { PinpressError, pinpressError } from '../lib/support/errors.ts';
import { oneLine } from '../lib/support/text.ts';
import { stopSignal } from './terminal.ts';

interface TextQuestion {
  message: string;
  /** The answer if none is typed. Without it, one is needed. */
  fallback?: string | undefined;
  example?: string;
  /** No shell has seen the answer, so a leading `~` is expanded here. */
  isPath?: boolean;
  /** Throws a `PinpressError` to have the question asked again. */
  check(answer: string): void;
}

// Ctrl+D closes the input, which would otherwise leave a question unanswered and the cursor hidden.
prompts.updateSettings({ aliases: { '\x04': 'cancel' } });

async function answerTo<T>(question: Promise<T | symbol>): Promise<T> {
  const answer = await question;
  if (typeof answer === 'symbol') throw pinpressError('stopped', 'Cancelled. Nothing was written.');
  return answer;
}

export async function askText({ message, fallback, example, isPath, check }: TextQuestion): Promise<string> {
  const read = (typed = ''): string => {
    const answer = typed.trim() || (fallback ?? '');
    return isPath ? answer.replace(/^~(?=$|[\\/])/, () => os.homedir()) : answer;
  };
  const validate = (typed: string | undefined): string | undefined => {
    const answer = read(typed);
    if (!answer) return fallback === undefined ? 'This needs an answer.' : undefined;
    try {
      check(answer);
      return undefined;
    } catch (error) {
      if (!(error instanceof PinpressError)) throw error;
      return oneLine(error.message);
    }
  };
  const placeholder = example ?? fallback ?? '';
  const question = prompts.text({ message, placeholder, defaultValue: fallback ?? '', validate, signal: stopSignal });
  return read(await answerTo<string>(question));
}

export function askChoice<const T>(message: string, options: prompts.Option<T>[], initialValue?: T): Promise<T> {
  return answerTo<T>(prompts.select({ message, options, ...(initialValue && { initialValue }), signal: stopSignal }));
}

export function askYesNo(message: string): Promise<boolean> {
  return answerTo<boolean>(prompts.confirm({ message, signal: stopSignal }));
}
