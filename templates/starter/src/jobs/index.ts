// The queue knows each job that is exported here.
export {}
