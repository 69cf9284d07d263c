mod mark_rules;
mod model;
mod search;
