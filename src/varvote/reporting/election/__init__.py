"""Results for one real election."""
