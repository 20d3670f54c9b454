//! From files to checked descriptions.
