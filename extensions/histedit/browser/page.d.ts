// What the server gets of main.page.tsx, which the build bundles for the browser and hands over as text.
export const script: string;
export const style: string;
