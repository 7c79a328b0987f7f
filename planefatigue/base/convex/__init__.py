"""The worst of many load states, for any measure that is convex in the loads."""
