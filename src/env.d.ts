/// <reference types="astro/client" />

declare namespace App {
  interface Locals {
    site: import('./lib/site/page-data.ts').SiteData;
    page: import('./lib/site/page-data.ts').PageData;
  }
}
