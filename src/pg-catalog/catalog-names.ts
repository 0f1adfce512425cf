import { definitionsOf } from '../dialect/functions/library.js';

/*
 * Which names are the system's. A statement is routed by them before PGlite has started, or without it ever starting.
 */

export const CATALOG_SCHEMAS = setOf('pg_catalog information_schema');

export const CATALOG_RELATIONS = setOf(`
  pg_aggregate pg_aios pg_am pg_amop pg_amproc pg_attrdef pg_attribute pg_auth_members pg_authid
  pg_available_extension_versions pg_available_extensions pg_backend_memory_contexts pg_cast pg_class
  pg_collation pg_config pg_constraint pg_conversion pg_cursors pg_database pg_db_role_setting
  pg_default_acl pg_depend pg_description pg_dsm_registry_allocations pg_enum pg_event_trigger pg_extension
  pg_file_settings pg_foreign_data_wrapper pg_foreign_server pg_foreign_table pg_group pg_hba_file_rules
  pg_ident_file_mappings pg_index pg_indexes pg_inherits pg_init_privs pg_language pg_largeobject
  pg_largeobject_metadata pg_locks pg_matviews pg_namespace pg_opclass pg_operator pg_opfamily
  pg_parameter_acl pg_partitioned_table pg_policies pg_policy pg_prepared_statements pg_prepared_xacts
  pg_proc pg_publication pg_publication_namespace pg_publication_rel pg_publication_sequences
  pg_publication_tables pg_range pg_replication_origin pg_replication_origin_status pg_replication_slots
  pg_rewrite pg_roles pg_rules pg_seclabel pg_seclabels pg_sequence pg_sequences pg_settings pg_shadow
  pg_shdepend pg_shdescription pg_shmem_allocations pg_shmem_allocations_numa pg_shseclabel pg_stat_activity
  pg_stat_all_indexes pg_stat_all_tables pg_stat_archiver pg_stat_autovacuum_scores pg_stat_bgwriter
  pg_stat_checkpointer pg_stat_database pg_stat_database_conflicts pg_stat_gssapi pg_stat_io pg_stat_lock
  pg_stat_progress_analyze pg_stat_progress_basebackup pg_stat_progress_cluster pg_stat_progress_copy
  pg_stat_progress_create_index pg_stat_progress_repack pg_stat_progress_vacuum pg_stat_recovery
  pg_stat_recovery_prefetch pg_stat_replication pg_stat_replication_slots pg_stat_slru pg_stat_ssl
  pg_stat_subscription pg_stat_subscription_stats pg_stat_sys_indexes pg_stat_sys_tables
  pg_stat_user_functions pg_stat_user_indexes pg_stat_user_tables pg_stat_wal pg_stat_wal_receiver
  pg_stat_xact_all_tables pg_stat_xact_sys_tables pg_stat_xact_user_functions pg_stat_xact_user_tables
  pg_statio_all_indexes pg_statio_all_sequences pg_statio_all_tables pg_statio_sys_indexes
  pg_statio_sys_sequences pg_statio_sys_tables pg_statio_user_indexes pg_statio_user_sequences
  pg_statio_user_tables pg_statistic pg_statistic_ext pg_statistic_ext_data pg_stats pg_stats_ext
  pg_stats_ext_exprs pg_subscription pg_subscription_rel pg_tables pg_tablespace pg_timezone_abbrevs
  pg_timezone_names pg_transform pg_trigger pg_ts_config pg_ts_config_map pg_ts_dict pg_ts_parser
  pg_ts_template pg_type pg_user pg_user_mapping pg_user_mappings pg_views pg_wait_events
`);

export const CATALOG_TYPES = setOf(`
  aclitem char cid int2vector oidvector pg_lsn regclass regcollation regconfig regdictionary regnamespace
  regoper regoperator regproc regprocedure regrole regtype xid xid8
`);

const FUNCTION_PREFIXES = ['pg_', 'has_', 'to_reg', 'txid_'];
const OTHER_FUNCTIONS = setOf(`
  acldefault aclexplode col_description current_query current_schemas format_type getdatabaseencoding
  getpgusername inet_client_addr inet_client_port inet_server_addr inet_server_port makeaclitem
  obj_description oidvectortypes regclass row_security_active set_config shobj_description ts_token_type
`);

/** Where the dialect has a function too, it needs no mirror. */
export function isCatalogFunction(name: string): boolean {
  const isOfCatalog =
    OTHER_FUNCTIONS.has(name) || FUNCTION_PREFIXES.some((prefix) => name.startsWith(prefix));
  return isOfCatalog && !definitionsOf(name);
}

function setOf(names: string): ReadonlySet<string> {
  return new Set(names.trim().split(/\s+/));
}
