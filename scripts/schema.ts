import * as z from 'zod';
import { settingsSchema } from '../src/lib/support/settings.ts';

export const SCHEMA: object = {
  title: 'pinpress.config.json',
  ...z.toJSONSchema(settingsSchema, { io: 'input', target: 'draft-7' }),
};
