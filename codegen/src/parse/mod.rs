//! The only module that knows YAML.
