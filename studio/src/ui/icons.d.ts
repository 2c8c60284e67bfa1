declare module "virtual:icons" {
  const icons: Record<string, [element: string, attributes: Record<string, string>][]>;
  export default icons;
}
