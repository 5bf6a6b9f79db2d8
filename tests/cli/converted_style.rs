//! Converted files read as a person would write them.
