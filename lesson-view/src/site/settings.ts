/** Whether this page is the static site, which `ratestd_helpers/publishing` builds. */
import { PageConfig } from '@jupyterlab/coreutils';

const OPTION = 'litePluginSettings';
const KERNEL = '@jupyterlite/pyodide-kernel-extension:kernel';

type Settings = Record<string, { loadPyodideOptions?: { ratestd?: { channel?: string } } }>;

const settings = JSON.parse(PageConfig.getOption(OPTION) || '{}') as Settings;
const ours = settings[KERNEL]?.loadPyodideOptions?.ratestd;

export const isSite = !!ours;
/** On this, `scripts/python.js` tells this page and no other how loading goes. */
export const CHANNEL = `ratestd-python-${Math.random()}`;

/** `scripts/storage.js` finds this out. */
export const keepsWork = (window as { ratestdKeepsWork?: Promise<boolean> }).ratestdKeepsWork;

// This runs before any plugin is started, so the kernel's plugin reads it.
if (ours) {
  ours.channel = CHANNEL;
  PageConfig.setOption(OPTION, JSON.stringify(settings));
}
