// The 404 page is served at any depth, so it looks upward for the site's record to find the home page.
(async () => {
  const parts = location.pathname.split('/').slice(0, -1);
  for (; parts.length > 0; parts.pop()) {
    const folder = `${location.origin}${parts.join('/')}/`;
    const reply = await fetch(`${folder}pinpress.json`).catch(() => undefined);
    const record = await reply?.json().catch(() => undefined);
    if (record?.generator === 'pinpress') return document.getElementById('_home')?.setAttribute('href', folder);
  }
})();
