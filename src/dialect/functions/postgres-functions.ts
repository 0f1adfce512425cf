/** Administration, large objects, text search, XML, ranges, enums and networks. */
const FAMILIES =
  /^(pg_|has_\w+_privilege$|lo_|ts_|txid_|gin_|brin_|acl|inet_|enum_|range_|multirange|jsonb_path_|xml|xpath)|_to_xml|to_ts(query|vector)$|.range(_subdiff)?$/;

const OTHERS = new Set(
  `
  abbrev amvalidate area array_sample array_shuffle ascii bit_count bit_length bound_box broadcast
  btequalimage btrim btvarstrequalimage casefold cash_words center char_length character_length chr
  col_description concat concat_ws convert convert_from convert_to crc32 crc32c current_query
  current_schemas currtid2 currval date_add date_subtract decode dexp diagonal diameter dlog1 dlog10 dround
  dtrunc encode erf erfc error_on_null family format format_type gamma get_bit get_byte
  get_current_ts_config getdatabaseencoding gist_translate_cmptype_common height host hostmask
  icu_unicode_version initcap int4inc int8dec int8dec_any int8inc int8inc_any is_normalized isclosed isempty
  ishorizontal isopen isparallel isperp isvertical json_agg_strict json_populate_record
  json_populate_recordset jsonb_agg_strict jsonb_populate_record jsonb_populate_record_valid
  jsonb_populate_recordset jsonb_set_lax lastval left lgamma line loread lower_inc lower_inf lowrite lpad
  lseg ltrim macaddr8_set7bit makeaclitem masklen md5 mxid_age nameconcatoid netmask network nextval
  normalize npoints numeric_div_trunc numeric_exp numeric_inc numeric_ln numeric_log numeric_sqrt numnode
  obj_description octet_length oidvectortypes overlay parse_ident pclose plpgsql_validator point popen
  position querytree quote_ident quote_literal quote_nullable radius random_normal regexp_count regexp_instr
  regexp_like regexp_match regexp_matches regexp_replace regexp_split_to_array regexp_split_to_table
  regexp_substr repeat replace reverse right row_security_active rpad rtrim set_bit set_byte set_config
  set_masklen setseed setval setweight sha224 sha256 sha384 sha512 shobj_description slope
  spg_poly_quad_compress split_part starts_with string_to_array string_to_table strip strpos substr
  substring system_user textlen tid_block tid_offset timeofday to_ascii to_bin to_char to_hex to_number
  to_oct translate tsquery_phrase unicode_assigned unicode_version unistr upper_inc upper_inf
  uuid_extract_timestamp uuid_extract_version width
  `.split(/\s+/),
);

/** Whether a function that the library does not define is one of PostgreSQL's, of any version. */
export function isMissingFunction(name: string): boolean {
  return FAMILIES.test(name) || OTHERS.has(name);
}
