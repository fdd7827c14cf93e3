/** Filled in by server.mjs when it bundles the page. */
declare const ROUTER_URL: string;
