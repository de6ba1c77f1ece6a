// The 404 page is served at any depth, so it looks upward for the site's record to find the home page.
(async () => {
  const parts = location.pathname.split('/').slice(0, -1);
  for (; parts.length > 0; parts.pop()) {
    const folder = `${location.origin}${parts.join('/')}/`;
    const reply = await fetch(`${folder}pinpress.json`).catch(() => undefined);
    const record = await reply?.json().catch(() => undefined);
    if (record?.generator !== 'pinpress') continue;
    document.getElementById('_home')?.setAttribute('href', folder);
    // A site cannot hold two names that differ only in letter case, so an old URL may be found in lower case.
    const path = decodeURI(location.pathname.slice(parts.join('/').length + 1));
    if (path === path.toLowerCase()) return;
    const lower = await fetch(folder + path.toLowerCase());
    if (lower.ok && lower.url.startsWith(folder)) location.replace(lower.url + location.hash);
    return;
  }
})();
