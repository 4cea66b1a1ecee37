(* verified-check CERT: hand the file's bytes to the extracted checker, and print its verdict. *)

let contents path =
  let channel = open_in_bin path and buffer = Buffer.create 65536 in
  (try
     while true do
       Buffer.add_channel buffer channel 65536
     done
   with End_of_file -> close_in channel);
  Buffer.contents buffer

(* Names come from the file, so only printable ASCII reaches the terminal. *)
let shown text =
  let show c = if c < ' ' || c > '~' then Printf.sprintf "\\x%02x" (Char.code c) else String.make 1 c in
  let start = String.sub text 0 (min 400 (String.length text)) in
  String.concat "" (List.map show (List.of_seq (String.to_seq start))) ^ if start = text then "" else "..."

let fail status place cause =
  Printf.eprintf "%s: %s\n" (shown place) (shown cause);
  exit status

let () =
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; space_overhead = 200 };
  match Sys.argv with
  | [| _; path |] when path <> "--help" -> (
      match Extracted.check Z.gcd (contents path) with
      | Verified parts ->
          print_endline "verified";
          List.iter (fun part -> print_endline ("not verified: " ^ shown part)) parts
      | Rejected (Refuted, cause) -> fail 1 "refuted" cause
      | Rejected (Malformed, cause) -> fail 2 path cause
      | Rejected (TooLarge, cause) -> fail 3 path cause
      | exception Sys_error cause -> fail 2 "cannot read the file" cause
      | exception (Out_of_memory | Stack_overflow) -> fail 3 path "there is not enough memory to check it")
  | _ -> fail 2 "usage" "verified-check CERT (exit status 0 verified, 1 refuted, 2 unusable, 3 past a limit)"
