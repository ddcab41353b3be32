(* Formulas, and the instance of a formula as docs/explanation/results.md describes it for
   Theorem A.
   Variables, clauses and occurrences count from 0. Reduction.v states what is proved of them. *)
From Coq Require Import List PeanoNat QArith.
From Exactief Require Import Definitions.
Import ListNotations.
Open Scope nat_scope.

Inductive literal := Pos (x : nat) | Neg (x : nat).
Definition variable (l : literal) : nat := match l with Pos x | Neg x => x end.
Definition negation (l : literal) : literal := match l with Pos x => Neg x | Neg x => Pos x end.
Definition holds (truth : nat -> bool) (l : literal) : bool :=
  match l with Pos x => truth x | Neg x => negb (truth x) end.

(* [declared] is the number of variables that a DIMACS file announces. It need not be right. *)
Record formula := { declared : nat; clauses : list (list literal) }.
Definition satisfies (truth : nat -> bool) (F : formula) : Prop :=
  forall clause, In clause (clauses F) -> exists l, In l clause /\ holds truth l = true.
Definition satisfiable (F : formula) : Prop := exists truth, satisfies truth F.

Section InstanceOf.
  Variable F : formula.

  Definition clause_count : nat := length (clauses F).
  Local Notation C := clause_count.

  (* Each literal after the number of its clause, in the formula's order. *)
  Definition occurrences : list (nat * literal) :=
    flat_map (fun c => map (pair c) (nth c (clauses F) [])) (seq 0 C).
  Definition clause_of (o : nat) : nat := fst (nth o occurrences (0, Pos 0)).
  Definition literal_of (o : nat) : literal := snd (nth o occurrences (0, Pos 0)).
  Local Notation L := (length occurrences).

  (* The padding: V counts every variable that is declared or used, V >= 1, and V + C >= 4. *)
  Definition variable_count : nat :=
    list_max (declared F :: 1 :: 4 - C :: map (fun '(_, l) => variable l + 1) occurrences).
  Local Notation V := variable_count.

  Definition size : nat := 2 * V + C + L.

  (* The items are the literals, then the clauses, then a spare for each occurrence. *)
  Definition literal_item (l : literal) : nat :=
    match l with Pos x => 2 * x | Neg x => 2 * x + 1 end.
  Definition clause_item (c : nat) : nat := 2 * V + c.
  Definition spare_item (o : nat) : nat := 2 * V + C + o.

  (* What item j is worth to each kind of agent. *)
  Definition to_setter (x j : nat) : Q :=
    if (j =? literal_item (Pos x)) || (j =? literal_item (Neg x)) then 1 else 0.
  Definition to_witness (o j : nat) : Q :=
    if (j =? clause_item (clause_of o)) || (j =? literal_item (literal_of o)) then 1
    else if (j =? literal_item (negation (literal_of o))) || (j =? spare_item o) then 2
    else 0.
  Definition to_filler (j : nat) : Q := if (2 * V <=? j) && (j <? 2 * V + C) then 0 else 1.

  (* The agents are V setters, then L witnesses, then V + C fillers. *)
  Definition worth (i j : nat) : Q :=
    if i <? V then to_setter i j else if i <? V + L then to_witness (i - V) j else to_filler j.

  Definition instance_of : instance := {|
    values := map (fun i => map (worth i) (seq 0 size)) (seq 0 size);
    seats := repeat 1 size;
    wanted_only := false
  |}.
End InstanceOf.

(* The variables that are true in a matching b: those whose setter holds the positive literal. *)
Definition set_by (b : list nat) (x : nat) : bool := item b x =? literal_item (Pos x).
