export * from "@amalgam/config/url";
