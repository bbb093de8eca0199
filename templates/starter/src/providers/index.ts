// The app boots each provider that is exported here.
export {}
