(* The definitions of the exported files agree with those of the companion to the paper, which is
   in certificates/coq. This file is no part of any export. *)
From Coq Require Import List PeanoNat ZArith QArith Qminmax Bool Lia Lqa Permutation.
From Companion Require Import Terms Sums Lotteries Matchings.
From Exactief Require Definitions Bundles Matrices.
Import ListNotations.
Open Scope Q_scope.

Lemma sums_agree {X} (l : list X) f : fold_right Qplus 0 (map f l) = sum l f.
Proof. induction l; simpl; congruence. Qed.

(** * Bundles and payments *)

Section WithBundles.
  Context (rows : list (list Q)).
  Let exported := Bundles.Build_instance rows None.

  Theorem lotteries_agree L : Bundles.lottery exported L <-> lottery (table rows) L.
  Proof. unfold Bundles.lottery, Bundles.sum. now rewrite sums_agree. Qed.

  Lemma expectations_agree L f g : (forall A, f A == g A) -> Bundles.expected L f == expected L g.
  Proof.
    intros H. unfold Bundles.expected, Bundles.sum. rewrite sums_agree. now apply expected_ext.
  Qed.

  Theorem fairness_agrees seats epsilon L p :
    Bundles.iEF (Bundles.Build_instance rows seats) epsilon L p <-> iEF_C (table rows) epsilon L p.
  Proof.
    set (I := Bundles.Build_instance rows seats).
    assert (Gets : forall i S A, Bundles.gets i S A == one_if (same (share A i) S)).
    { intros. unfold Bundles.gets, same. now destruct (list_eq_dec _ _ _). }
    assert (Chance : forall i S, Bundles.chance L i S == chance L i S).
    { intros. now apply expectations_agree. }
    assert (Given : forall i S f g, (forall A, f A == g A) -> Bundles.given L i S f
      == given L i S g).
    { intros i S f g H. apply Qdiv_comp; [apply expectations_agree | easy]. intros.
      now rewrite Gets, H. }
    assert (Worth : forall i S, Bundles.worth I i S = worth (table rows) i S)
      by (intros; apply sums_agree).
    split; intros H i k S Hi Hk; generalize (H i k S Hi Hk);
      rewrite Chance, Worth, (Given i S (fun A => p A i) (fun A => p A i)),
        (Given i S _ (fun A => worth (table rows) i (share A k) + p A k)); try easy;
      intros; now rewrite Worth.
  Qed.

  Theorem costs_agree seats L p : Bundles.cost (Bundles.Build_instance rows seats) L p
    == cost (table rows) L p.
  Proof. apply expectations_agree. intros. unfold Bundles.sum. now rewrite sums_agree. Qed.
End WithBundles.

(** * One item each *)

Lemma listed_permutation n b : length b = n /\ NoDup b /\ (forall j, In j b -> j < n)%nat ->
  permutation n (fun i => nth i b O) /\ map (fun i => nth i b O) (upto n) = b.
Proof.
  intros (<- & Distinct & Range). split; [split; [auto using nth_In | now apply NoDup_nth] |].
  apply (nth_ext _ _ O O); rewrite map_length, upto_length; [easy |]. intros. now rewrite nth_upto.
Qed.

Section OneEach.
  Context (rows : list (list Q)).
  Let n := length rows.
  Let exported := Definitions.Build_instance rows (repeat 1%nat n) false.
  Let I := table rows.

  Definition as_bundles (L : Definitions.outcomes) : outcomes :=
    map (fun o => (fst o, singles (snd o))) L.

  Theorem matchings_agree b : Definitions.assignment exported b <-> matching I (singles b).
  Proof.
    unfold Definitions.assignment, Definitions.items, Definitions.item. simpl.
    rewrite repeat_length.
    change (Definitions.agents exported) with n. split.
    - intros (Length & Range & Seats & _). destruct (listed_permutation n b) as [P E].
      + split; [easy |]. split.
        * apply (NoDup_count_occ Nat.eq_dec). intros j. rewrite (Seats j).
          destruct (nth_in_or_default j (repeat 1%nat n) O) as [->%repeat_spec | ->]; lia.
        * intros j (i & ? & <-)%(In_nth _ _ O). apply Range. lia.
      + eexists. split; [exact P |]. change (agents I) with n. now rewrite E.
    - intros (f & P & E%(f_equal (map (hd O)))). unfold singles in E. rewrite !map_map, map_id in E.
      change (b = map f (upto n)) in E. subst b. rewrite map_length, upto_length.
      split; [easy |]. split; [intros; rewrite nth_upto by easy; now apply P |]. split; [| easy].
      intros j. rewrite (proj1 (Permutation_count_occ Nat.eq_dec _ _)
        (permutation_images _ _ P)).
      destruct (Nat.lt_ge_cases j n) as [Hj | Hj].
      + rewrite (nth_indep _ O 1%nat), nth_repeat by now rewrite repeat_length.
        apply NoDup_count_occ, upto_distinct.
      + rewrite (proj1 (count_occ_not_In _ _ _)); [lia |]. rewrite below. cbn. lia.
  Qed.

  Theorem matching_lotteries_agree L :
    Definitions.lottery exported L <-> lottery_over (matching I) (as_bundles L).
  Proof.
    unfold Definitions.lottery, lottery_over, Definitions.sum, as_bundles.
    rewrite sums_agree, sum_map.
    split; intros [H One]; (split; [| exact One]).
    - intros p A ([x b] & [= <- <-] & ?%H)%in_map_iff. now rewrite <- matchings_agree.
    - intros p b Listed. rewrite matchings_agree. apply H, in_map_iff. now exists (p, b).
  Qed.

  Lemma one_share b i : Definitions.assignment exported b -> (i < n)%nat ->
    share (singles b) i = [Definitions.item b i].
  Proof.
    intros [Length _] Hi. unfold share, singles.
    rewrite (nth_indep _ [] [O]) by now rewrite map_length, Length. apply (map_nth (fun j => [j])).
  Qed.

  Theorem utilities_agree b i : Definitions.assignment exported b -> (i < n)%nat ->
    utility I (singles b) i == Definitions.value exported i (Definitions.item b i).
  Proof. intros. unfold utility. now rewrite one_share, worth_single. Qed.

  Context (L : Definitions.outcomes) (HL : Definitions.lottery exported L).

  Theorem matching_expectations_agree f g :
    (forall b, Definitions.assignment exported b -> f b == g (singles b)) ->
    Definitions.expected L f == expected (as_bundles L) g.
  Proof.
    intros H. unfold Definitions.expected, Definitions.sum, expected, as_bundles.
    rewrite sums_agree, sum_map. apply sum_ext. intros [p b] [_ E%H]%HL. simpl. now rewrite E.
  Qed.

  Theorem matching_fairness_agrees epsilon : 0 <= epsilon ->
    Definitions.iEF exported epsilon L <-> iEF_C I epsilon (as_bundles L) (fun _ _ => 0).
  Proof.
    intros Tolerance. set (M := as_bundles L).
    assert (Chance : forall i j, (i < n)%nat -> Definitions.chance L i j == chance M i [j]).
    { intros. apply matching_expectations_agree. intros. now rewrite one_share, same_single. }
    assert (Given : forall i j k, (i < n)%nat -> (k < n)%nat ->
      Definitions.expected_given L i j (fun b =>
        Definitions.value exported i (Definitions.item b k))
      == given M i [j] (fun A => worth I i (share A k) + 0)).
    { intros. apply Qdiv_comp; [| auto]. apply matching_expectations_agree. intros.
      rewrite !one_share, same_single, worth_single by easy. cbn. unfold Definitions.value.
      destruct (_ =? j); simpl; ring. }
    split.
    - intros Fair i k S Hi Hk P. rewrite (given_const M i S (fun _ => 0) 0) by easy.
      destruct (Nat.eq_dec i k) as [<- | Other].
      { rewrite (given_const M i S _ (worth I i S)); [lra | easy | intros A ->; ring]. }
      apply matching_lotteries_agree in HL as HM.
      destruct (proj1 (chance_positive (lottery_weighted HM) i S) P)
        as (A & HA%(drawn_allowed HM) & <-).
      rewrite (matching_share I) in * by easy. rewrite <- Chance in P by easy.
      specialize (Fair i k _ Hi Hk Other P). rewrite Given in Fair by easy. rewrite worth_single.
      change (Definitions.value exported) with (value I) in Fair. lra.
    - intros Fair i k j Hi Hk _ P. rewrite Chance in P by easy. specialize (Fair i k [j] Hi Hk P).
      cbv beta in Fair. rewrite (given_const M i [j] (fun _ => 0) 0), worth_single in Fair by easy.
      rewrite Given by easy. change (Definitions.value exported) with (value I). lra.
  Qed.
End OneEach.

(** * Decompositions *)

Theorem permutations_agree N f : Matrices.permutation N f -> permutation N (Matrices.image f).
Proof. now intros []%listed_permutation. Qed.

Theorem symmetries_agree N f : Matrices.permutation N f ->
  Matrices.centrosymmetric N f <-> centrosymmetric N (permutation_matrix (Matrices.image f)).
Proof.
  intros [Range _]%permutations_agree. unfold centrosymmetric, permutation_matrix. split.
  - intros H u v Hu Hv. rewrite H by easy. specialize (Range u Hu). now cases.
  - intros H u Hu. generalize (H u _ Hu (Range u Hu)). now cases.
Qed.
