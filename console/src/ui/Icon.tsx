const circle = "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18z";
const paths = {
  playground: "M4 5h16v11h-9l-4 4v-4H4zM8 9h8M8 12h5",
  overview: "M4 4v16h16M9 16v-4M13.5 16V7M18 16v-6",
  models: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
  runs: `${circle}M10 8.5v7l5.5-3.5z`,
  requests: "M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4",
  keys: "M8 12a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM11 13l9-9M16 8l3 3",
  spend: `${circle}M14.5 9.5c-1-1.5-5-1.5-5 .5 0 2.5 5 1.5 5 4 0 2-4 2-5 .5M12 6.5v2M12 15.5v2`,
  learning: "M3 17l6-6 4 4 8-8M15 7h6v6",
  cache: "M5 6c0-4 14-4 14 0s-14 4-14 0v12c0 4 14 4 14 0V6M5 12c0 4 14 4 14 0",
  configuration: "M4 7h10M18 7h2M14 4v6M4 17h2M10 17h10M10 14v6",
  system: `${circle}M12 3v18M12 9l4-4M12 15l7-7M13 20l8-8`,
  light: "M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM12 2v2M12 20v2M2 12h2M20 12h2M5 5l1 1M18 18l1 1M5 19l1-1M18 6l1-1",
  dark: "M20 14A8.5 8.5 0 1 1 10 4a7 7 0 0 0 10 10z",
  leave: "M10 4H5v16h5M10 12h10M16 8l4 4-4 4",
  up: "M7 11v9H3v-9zM7 11l4-8c3 0 3 3 2 6h7l1 2-3 9H7",
  down: "M17 13V4h4v9zM17 13l-4 8c-3 0-3-3-2-6H4l-1-2 3-9h11",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  check: "M5 13l4 4L19 7",
  plus: "M12 5v14M5 12h14",
};

export type IconName = keyof typeof paths;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={paths[name]} />
    </svg>
  );
}
