/** Administration, large objects, text search, XML, ranges, enums and networks. */
const FAMILIES =
  /^(pg_|has_\w+_privilege$|lo_|ts_|txid_|gin_|brin_|acl|inet_|enum_|range_|multirange|jsonb_path_|xml|xpath)|_to_xml|to_ts(query|vector)$|.range(_subdiff)?$/;

const OTHERS = new Set(
  `
  abbrev amvalidate area array_sample array_shuffle bound_box broadcast btequalimage btvarstrequalimage
  casefold cash_words center col_description crc32 crc32c current_query current_schemas currtid2 currval
  date_add date_subtract dexp diagonal diameter dlog1 dlog10 dround dtrunc erf erfc error_on_null family
  format_type gamma get_current_ts_config getdatabaseencoding gist_translate_cmptype_common height host
  hostmask icu_unicode_version int4inc int8dec int8dec_any int8inc int8inc_any isclosed isempty ishorizontal
  isopen isparallel isperp isvertical json_agg_strict json_populate_record json_populate_recordset
  jsonb_agg_strict jsonb_populate_record jsonb_populate_record_valid jsonb_populate_recordset jsonb_set_lax
  lastval lgamma line loread lower_inc lower_inf lowrite lseg macaddr8_set7bit makeaclitem masklen mxid_age
  nameconcatoid netmask network nextval npoints numeric_div_trunc numeric_exp numeric_inc numeric_ln
  numeric_log numeric_sqrt numnode obj_description oidvectortypes pclose plpgsql_validator point popen
  querytree radius random_normal row_security_active set_config set_masklen setseed setval setweight
  shobj_description slope spg_poly_quad_compress strip system_user textlen tid_block tid_offset timeofday
  to_ascii to_bin to_oct tsquery_phrase unicode_assigned unicode_version upper_inc upper_inf
  uuid_extract_timestamp uuid_extract_version width
  `.split(/\s+/),
);

/** Whether a function that the library does not define is one of PostgreSQL's, of any version. */
export function isMissingFunction(name: string): boolean {
  return FAMILIES.test(name) || OTHERS.has(name);
}
