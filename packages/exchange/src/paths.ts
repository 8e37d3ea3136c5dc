export * from "@amalgam/config/paths";
