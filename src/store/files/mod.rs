//! Files that the user names, and the programs inside them.

mod access;
mod opened;

pub use access::{
    Existing, LARGEST, check_regular, check_writable, fault_in_name, free_name, is_same, modified,
    name_of, names_folder, prepare_folder, read, read_regular, read_text, rescue, write,
    write_beside, write_or_rescue,
};
pub(super) use access::{prepare_config, read_config, suffixed_names, write_cache, write_config};
pub(super) use opened::is_named_as_container;
pub use opened::{
    Opened, check_no_container, check_replaces_no_container, container_in, damage, open,
};
