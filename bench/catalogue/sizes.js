export const TRACKS = 4000
export const LIST = 100
export const PAGE = 20
export const INSERTS = 10_000
