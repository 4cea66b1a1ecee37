(* Runs the extracted programs for tests/proofs_checks/test_extracted.py.

     extracted-paper METHOD ALPHA EPSILON "X ..."    every stage of the decomposition
     extracted-paper greedy "W ..." ROW ...          the verifier's outcome for these weights
     extracted-paper rivalry J K ROW ...             a coefficient of the range by order

   A ROW is its capacity and then its weights, with spaces between them.
   Each line of output is a word, some rationals and an outcome, with ";" between them. The caller is the
   verifier: it answers a line "ask" with the variables that it chooses. *)
module E = Extracted

let rec to_nat k = if k = 0 then E.O else E.S (to_nat (k - 1))
let rec of_nat = function E.O -> 0 | E.S k -> 1 + of_nat k
let words text = List.filter (( <> ) "") (String.split_on_char ' ' text)
let natural word = to_nat (int_of_string word)
let naturals text = List.map natural (words text)
let rational word = let q = Q.of_string word in { E.qnum = Q.num q; qden = Q.den q }
let size text = to_nat (List.length (words text))
let entry entries k = List.nth entries (of_nat k)
let vector text = entry (List.map rational (words text))

let say word numbers outcome =
  let spaced show items = String.concat " " (List.map show items) in
  Printf.printf "%s;%s;%s\n%!" word
    (spaced (fun q -> Q.to_string (Q.make q.E.qnum q.E.qden)) numbers)
    (spaced (fun k -> string_of_int (of_nat k)) outcome)

let say_lottery word = List.iter (fun (y, p) -> say word [ p ] y)

let decompose how alpha eps text =
  let n = size text and x = vector text in
  let verifier word mu =
    say word (List.init (of_nat n) (fun k -> mu (to_nat k))) [];
    naturals (read_line ()) in
  let t = E.over x alpha in
  let near, calls = Option.get (E.algorithm_1 how n (E.extend n (verifier "ask")) t eps) in
  say "bound" [ E.inject_Z (E.iteration_bound how n t eps) ] [];
  List.iter (fun (y, delta) -> say "step" [ delta ] y) calls;
  say_lottery "near" near;
  let dominating = E.pad how n near t eps in
  say_lottery "dominating" dominating;
  let _, weakenings = Option.get (E.algorithm_2 n dominating (E.over t (E.qplus (rational "1") eps))) in
  List.iter (fun ((_, y), amount) -> say "weakening" [ amount ] y) weakenings;
  say_lottery "exact" (Option.get (E.decompose how n (verifier "ask again") alpha x eps))

let on_rows program rows =
  let row i = naturals (entry rows i) in
  program (to_nat (List.length rows)) (fun i -> entry (List.tl (row i))) (fun i -> List.hd (row i))

let () =
  let methods = [ ("literal", E.Literal); ("rounded", E.Rounded); ("clipped", E.Clipped) ] in
  match List.tl (Array.to_list Sys.argv) with
  | "greedy" :: weights :: rows -> say "chosen" [] (on_rows (E.greedy (size weights)) rows (vector weights))
  | "rivalry" :: j :: k :: rows -> say "rivalry" [ on_rows E.rivalry rows (natural j) (natural k) ] []
  | [ how; alpha; eps; x ] when List.mem_assoc how methods ->
      decompose (List.assoc how methods) (rational alpha) (rational eps) x
  | _ -> prerr_endline "usage: see proofs_checks/coq/programs/extracted-paper/driver.ml"; exit 2
