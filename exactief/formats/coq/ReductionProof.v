(* The proof of the theorems that Reduction.v states. It follows docs/explanation/results.md. *)
From Coq Require Import List PeanoNat Compare_dec ZArith QArith Lia Lqa.
From Exactief Require Import Definitions Construction Expectations ReductionLemmas.
Import ListNotations.
Open Scope nat_scope.

(* Split on each comparison of numbers in the goal, and drop the cases that cannot occur. *)
Ltac compare a b spec :=
  lazymatch constr:((a, b)) with
  | context [if _ then _ else _] => fail
  | _ => destruct (spec a b); try (exfalso; lia); cbn [orb andb]
  end.
Ltac cases := repeat match goal with
  | |- context [?a <? ?b] => compare a b Nat.ltb_spec
  | |- context [?a <=? ?b] => compare a b Nat.leb_spec
  | |- context [?a =? ?b] => compare a b Nat.eqb_spec
  end.

Section Formula.
  Variable F : formula.
  Local Notation V := (variable_count F).
  Local Notation C := (clause_count F).
  Local Notation L := (length (occurrences F)).
  Local Notation n := (size F).
  Local Notation I := (instance_of F).

  (** The instance *)

  Lemma in_occurrences c l :
    In (c, l) (occurrences F) <-> c < C /\ In l (nth c (clauses F) []).
  Proof.
    unfold occurrences. rewrite in_flat_map. split.
    - intros (d & ?%in_seq & (k & [= <- <-] & ?)%in_map_iff). now split; [lia |].
    - intros []. exists c. split; [apply in_seq; lia | now apply in_map].
  Qed.

  Lemma occurs o : o < L -> In (clause_of F o, literal_of F o) (occurrences F).
  Proof. unfold clause_of, literal_of. rewrite <- surjective_pairing. apply nth_In. Qed.

  Lemma counted k :
    In k (declared F :: 1 :: 4 - C :: map (fun '(_, l) => variable l + 1) (occurrences F)) ->
    k <= V.
  Proof. revert k. now apply Forall_forall, list_max_le. Qed.

  Lemma sizes : 1 <= V /\ 4 <= V + C /\ n = 2 * V + C + L.
  Proof.
    assert (1 <= V /\ 4 - C <= V) by (split; apply counted; cbn [In]; auto). unfold size. lia.
  Qed.

  Lemma occurrence_bounds o : o < L -> clause_of F o < C /\ variable (literal_of F o) < V.
  Proof.
    intros H%occurs. split; [now apply in_occurrences in H |].
    enough (variable (literal_of F o) + 1 <= V) by lia.
    apply counted. do 3 right. exact (in_map (fun '(_, l) => variable l + 1) _ _ H).
  Qed.

  Lemma agents_are : agents I = n.
  Proof. unfold agents. cbn [values instance_of]. now rewrite map_length, seq_length. Qed.

  Lemma value_is i j : i < n -> j < n -> value I i j = worth F i j.
  Proof. intros. unfold value. cbn [values instance_of]. now rewrite !nth_table. Qed.

  Lemma setter_worth x j : x < V -> worth F x j = to_setter x j.
  Proof. intro. unfold worth. now cases. Qed.

  Lemma witness_worth o j : o < L -> worth F (V + o) j = to_witness F o j.
  Proof. intro. unfold worth. cases. f_equal. lia. Qed.

  Lemma filler_worth f j : worth F (V + L + f) j = to_filler F j.
  Proof. unfold worth. now cases. Qed.

  Inductive role : nat -> Prop :=
  | Setter x : x < V -> role x
  | Witness o : o < L -> role (V + o)
  | Filler f : f < V + C -> role (V + L + f).

  Lemma role_of i : i < n -> role i.
  Proof.
    unfold size. intro. destruct (lt_dec i V); [now constructor |]. destruct (lt_dec i (V + L)).
    - replace i with (V + (i - V)) by lia. apply Witness. lia.
    - replace i with (V + L + (i - V - L)) by lia. apply Filler. lia.
  Qed.

  Ltac expand := unfold to_setter, to_witness, to_filler, clause_item, spare_item in *;
    cbn [literal_item negation variable holds] in *.

  Lemma three_values i j : In (worth F i j) [0; 1; 2]%Q.
  Proof.
    unfold worth. expand.
    repeat match goal with |- context [if ?c then _ else _] => destruct c end; simpl; auto.
  Qed.

  Lemma worth_range i j : (0 <= worth F i j <= 2)%Q.
  Proof. destruct (three_values i j) as [<- | [<- | [<- | []]]]; lra. Qed.

  Lemma shape : agents I = n /\ seats I = repeat 1 n /\ wanted_only I = false /\
    forall i j, i < n -> j < n -> In (value I i j) [0; 1; 2]%Q.
  Proof.
    repeat split; [apply agents_are |]. intros. rewrite value_is by easy. apply three_values.
  Qed.

  (** Step 1 *)

  Section Satisfied.
    Variable truth : nat -> bool.
    Hypothesis satisfied : satisfies truth F.

    (* The first occurrence of a true literal in clause c. *)
    Definition chosen (c : nat) : nat :=
      match find (fun o => (clause_of F o =? c) && holds truth (literal_of F o)) (seq 0 L) with
      | Some o => o
      | None => 0
      end.

    Lemma chosen_spec c : c < C ->
      chosen c < L /\ clause_of F (chosen c) = c /\ holds truth (literal_of F (chosen c)) = true.
    Proof.
      intro Hc. unfold chosen. destruct (find _ _) as [o |] eqn:E.
      - apply find_some in E as (?%in_seq & (?%Nat.eqb_eq & ?)%andb_prop). now split; [lia |].
      - destruct (satisfied _ (nth_In _ [] Hc)) as (l & Hl & Htrue).
        destruct (In_nth (occurrences F) (c, l) (0, Pos 0)) as (o & Ho & Hnth);
          [now apply in_occurrences |].
        apply find_none with (x := o) in E; [| apply in_seq; lia].
        unfold clause_of, literal_of in E. rewrite Hnth in E. simpl in E.
        now rewrite Nat.eqb_refl, Htrue in E.
    Qed.

    Definition true_item (x : nat) : nat := if truth x then 2 * x else 2 * x + 1.
    Definition false_item (x : nat) : nat := if truth x then 2 * x + 1 else 2 * x.
    Definition witness_item (o : nat) : nat :=
      if chosen (clause_of F o) =? o then clause_item F (clause_of F o) else spare_item F o.
    (* The V + C items that are left for the fillers. *)
    Definition left_item (g : nat) : nat :=
      if g <? V then false_item g else spare_item F (chosen (g - V)).
    (* f + t modulo V + C. *)
    Definition turned (f t : nat) : nat := if f + t <? V + C then f + t else f + t - (V + C).
    Definition held (t i : nat) : nat :=
      if i <? V then true_item i
      else if i <? V + L then witness_item (i - V)
      else left_item (turned (i - V - L) t).
    Definition rotation : outcomes :=
      map (fun t => ((1 / rational (V + C))%Q, map (held t) (seq 0 n))) (seq 0 (V + C)).

    Lemma setter_held t x : x < V -> held t x = true_item x.
    Proof. intro. unfold held. now cases. Qed.

    Lemma witness_held t o : o < L -> held t (V + o) = witness_item o.
    Proof. intro. unfold held. cases. f_equal. lia. Qed.

    Lemma filler_held t f : held t (V + L + f) = left_item (turned f t).
    Proof. unfold held. cases. do 2 f_equal. lia. Qed.

    Lemma turned_bound f t : f < V + C -> t < V + C -> turned f t < V + C.
    Proof. intros. unfold turned. cases; lia. Qed.

    Lemma true_item_spec x : 2 * x <= true_item x <= 2 * x + 1.
    Proof. unfold true_item. destruct (truth x); lia. Qed.

    Lemma witness_item_spec o : o < L -> clause_of F o < C /\
      (chosen (clause_of F o) = o /\ witness_item o = 2 * V + clause_of F o \/
       chosen (clause_of F o) <> o /\ witness_item o = 2 * V + C + o).
    Proof. intros []%occurrence_bounds. unfold witness_item. expand. cases; lia. Qed.

    Lemma left_item_spec g : g < V + C ->
      g < V /\ left_item g + true_item g = 4 * g + 1 \/
      exists o, o < L /\ g = V + clause_of F o /\ chosen (clause_of F o) = o /\
        left_item g = 2 * V + C + o.
    Proof.
      intro. unfold left_item, false_item, true_item. expand. cases.
      - left. destruct (truth g); lia.
      - right. exists (chosen (g - V)). destruct (chosen_spec (g - V)) as (? & -> & _); lia.
    Qed.

    (* Put what is known of the item that agent i holds in outcome t among the hypotheses. *)
    Ltac holding t i :=
      let H := fresh in
      assert (H : role i) by (apply role_of; assumption);
      destruct H as [i ?Hx | i ?Ho | i ?Hf];
      [ rewrite (setter_held t i) in * by assumption; pose proof (true_item_spec i)
      | rewrite (witness_held t i) in * by assumption;
        destruct (witness_item_spec i) as (? & [[] | []]); [assumption | ..]
      | rewrite (filler_held t i) in *; pose proof (true_item_spec (turned i t));
        destruct (left_item_spec (turned i t)) as [[] | (?w & ? & ? & ? & ?)];
          [apply turned_bound; assumption | ..] ].

    Lemma held_bound t i : t < V + C -> i < n -> held t i < n.
    Proof. intros. pose proof sizes. holding t i; lia. Qed.

    Lemma held_injective t i k : t < V + C -> i < n -> k < n -> held t i = held t k -> i = k.
    Proof.
      assert (Hturned : forall f g, f < V + C -> g < V + C -> turned f t = turned g t ->
        V + L + f = V + L + g) by (intros f g ? ?; unfold turned; cases; lia).
      intros Ht Hi Hk E. holding t i; holding t k; try lia.
      - (* A true literal is not a false one. *) assert (i = turned k t) as -> by lia. lia.
      - (* A clause has one chosen witness. *)
        assert (clause_of F i = clause_of F k) by lia. congruence.
      - (* Fillers get only the spares of chosen witnesses. *) now assert (i = w) as -> by lia.
      - assert (k = turned i t) as -> by lia. lia.
      - (* Two fillers stand at different turns. *) apply Hturned; lia.
      - now assert (k = w) as -> by lia.
      - assert (w = w0) as -> by lia. apply Hturned; lia.
    Qed.

    Lemma rotation_is_lottery : lottery I rotation.
    Proof.
      destruct (reciprocal (V + C)); [pose proof sizes; lia |]. split.
      - intros p b (t & [= <- <-] & [_ ?]%in_seq)%in_map_iff. split; [lra |].
        apply (injection_matches agents_are); trivial; intro i.
        + now apply held_bound.
        + intro k. now apply held_injective.
      - rewrite <- (Qmult_1_r (sum _)), <- expected_const. unfold rotation.
        rewrite expected_uniform, total_const. lra.
    Qed.

    Lemma favourite_or_chosen i : i < n ->
      (forall t j, t < V + C -> (worth F i j <= worth F i (held t i))%Q) \/
      exists o, o < L /\ i = V + o /\ chosen (clause_of F o) = o.
    Proof.
      intros [x Hx | o Ho | f Hf]%role_of.
      - left. intros t j _. rewrite setter_held, !setter_worth by easy.
        pose proof (true_item_spec x). expand. cases; lra.
      - destruct (witness_item_spec o Ho) as (? & [[] | [_ E]]); [eauto | left]. intros t j _.
        apply Qle_trans with 2%Q; [apply worth_range |].
        rewrite witness_held, witness_worth, E by easy. destruct (occurrence_bounds o Ho).
        expand. destruct (literal_of F o); expand; cases; lra.
      - left. intros t j Ht. rewrite filler_held, !filler_worth. expand.
        destruct (left_item_spec _ (turned_bound f t Hf Ht)) as [[] | (? & ? & ? & ? & ?)];
          pose proof (true_item_spec (turned f t)); cases; lra.
    Qed.

    (* Summed over the V + C outcomes, another agent's item is worth at most V + C to a chosen
       witness. Only a filler's is ever worth more than 1, and that in two outcomes. *)
    Lemma chosen_sees o k : o < L -> chosen (clause_of F o) = o -> k < n -> k <> V + o ->
      (total (V + C) (fun t => to_witness F o (held t k)) <= rational (V + C) * 1)%Q.
    Proof.
      intros Ho Hchosen Hk Hother. destruct (occurrence_bounds o Ho) as [Hc Hx].
      destruct (chosen_spec _ Hc) as (_ & _ & Htrue). rewrite Hchosen in Htrue.
      destruct (role_of k Hk) as [y Hy | w Hw | f Hf].
      - apply total_bound. intros t _. rewrite setter_held by easy.
        assert (true_item y <> literal_item (negation (literal_of F o))).
        { unfold true_item. destruct (literal_of F o) as [x | x]; expand;
            (destruct (Nat.eq_dec y x) as [-> |]; [now destruct (truth x); try lia |]);
            destruct (truth y); lia. }
        pose proof (true_item_spec y). expand. cases; lra.
      - apply total_bound. intros t _. rewrite witness_held by easy.
        pose proof (witness_item_spec w Hw). expand.
        destruct (literal_of F o); expand; cases; lra.
      - set (at_turn g t := if turned f t =? g then 2%Q else 0%Q).
        assert (Honce : forall g, (total (V + C) (at_turn g) <= 2)%Q).
        { intro. apply total_at_most_once; [lra |]. intros s t ? ?. unfold turned. cases; lia. }
        assert (4 <= rational (V + C))%Q by (apply (rational_le 4), sizes).
        set (g := variable (literal_of F o)). set (h := V + clause_of F o).
        apply Qle_trans with (total (V + C) (fun t => at_turn g t + at_turn h t)%Q);
          [| rewrite total_plus; pose proof (Honce g); pose proof (Honce h); lra].
        apply total_le. intros t Ht. rewrite filler_held. unfold at_turn, g, h.
        pose proof (true_item_spec (turned f t)).
        destruct (left_item_spec _ (turned_bound f t Hf Ht)) as [[] | (w & ? & ? & ? & ?)];
          [| destruct (Nat.eq_dec w o) as [-> |]];
          expand; destruct (literal_of F o); expand; cases; lra.
    Qed.

    Lemma rotation_is_iEF : iEF I 0 rotation.
    Proof.
      intros i k j. rewrite agents_are. intros Hi Hk Hik Hchance.
      apply Qle_shift_div_r; [easy |]. rewrite Qplus_0_r.
      destruct (favourite_or_chosen i Hi) as [Hbest | (o & Ho & -> & Hchosen)].
      - apply (on_event_le rotation_is_lottery).
        intros p b (t & [= <- <-] & [_ ?]%in_seq)%in_map_iff <-. unfold item.
        rewrite !nth_table, !value_is by auto using held_bound. auto.
      - unfold chance. rewrite <- expected_scale. unfold rotation. rewrite !expected_uniform.
        apply Qmult_le_l; [apply reciprocal; pose proof sizes; lia |].
        assert (Hown : forall t, item (map (held t) (seq 0 n)) (V + o) = 2 * V + clause_of F o).
        { intro. unfold item. rewrite nth_table, witness_held by easy.
          pose proof (witness_item_spec o Ho). lia. }
        destruct (Nat.eqb (2 * V + clause_of F o) j) eqn:E.
        2: { apply total_le. intros t _. rewrite Hown, E. lra. }
        eapply Qle_trans; [| eapply Qle_trans; [apply (chosen_sees o k); auto |]].
        + apply total_le. intros t Ht. rewrite Hown, E. unfold item.
          rewrite nth_table, value_is, witness_worth by auto using held_bound. lra.
        + rewrite <- total_const. apply total_le. intros t _. rewrite Hown, E.
          apply Nat.eqb_eq in E as <-. destruct (occurrence_bounds o Ho).
          rewrite value_is, witness_worth by (unfold size; lia). expand. cases. lra.
    Qed.
  End Satisfied.

  Lemma lottery_from_truth : satisfiable F -> exists M, lottery I M /\ iEF I 0 M.
  Proof.
    intros [truth H]. exists (rotation truth). auto using rotation_is_lottery, rotation_is_iEF.
  Qed.

  (** Step 2 *)

  Section Fair.
    Variable M : outcomes.
    Local Notation epsilon := (1 / rational n)%Q.
    Hypothesis (HM : lottery I M) (fair : iEF I epsilon M).

    Let Hepsilon : (0 < epsilon /\ rational n * epsilon == 1)%Q.
    Proof. apply reciprocal. pose proof sizes. lia. Qed.

    Lemma outcome_bound p b i : In (p, b) M -> i < n -> item b i < n.
    Proof. intro H. apply (item_bound agents_are eq_refl), (proj1 HM p b H). Qed.

    Lemma outcome_holder p b j : In (p, b) M -> j < n -> exists i, i < n /\ item b i = j.
    Proof. intro H. apply (somebody_holds agents_are eq_refl), (proj1 HM p b H). Qed.

    Lemma towards i k j : i < n -> k < n -> j < n -> i <> k ->
      (on_event M i j (fun b => worth F i (item b k)) <= (worth F i j + epsilon) * chance M i j)%Q.
    Proof.
      intros. rewrite <- value_is by easy.
      eapply Qle_trans; [| apply (condition HM _ i k); now rewrite ?agents_are].
      apply (expected_le HM). intros. rewrite value_is by eauto using outcome_bound. lra.
    Qed.

    Lemma something_wanted i : i < n -> exists j, j < n /\ worth F i j = 1%Q.
    Proof.
      pose proof sizes. intros [x Hx | o Ho | f Hf]%role_of.
      - exists (2 * x). rewrite setter_worth by easy. expand. cases. now split; [lia |].
      - exists (2 * V + clause_of F o). rewrite witness_worth by easy.
        destruct (occurrence_bounds o Ho). expand. cases. now split; [lia |].
      - exists 0. rewrite filler_worth. expand. cases. now split; [lia |].
    Qed.

    (* The lemma of docs/explanation/results.md.
       The others hold items worth at least 1 > (n - 1)/n. *)
    Lemma never_worthless p b i : In (p, b) M -> (0 < p)%Q -> i < n ->
      worth F i (item b i) <> 0%Q.
    Proof.
      intros Hb Hp Hi Hzero. pose proof (chance_positive HM p b i Hb Hp) as Hchance.
      pose proof (outcome_bound p b i Hb Hi) as Hj. set (j := item b i) in *.
      set (seen k := on_event M i j (fun a => worth F i (item a k))).
      assert (Hlow : (chance M i j <= total n seen)%Q).
      { unfold seen, on_event.
        rewrite <- (expected_total M n (fun a k => if item a i =? j then _ else 0%Q)).
        apply (expected_le HM). intros q a Ha _. destruct (item a i =? j).
        - destruct (something_wanted i Hi) as (l & Hl & <-).
          destruct (outcome_holder q a l Ha Hl) as (k & Hk & <-).
          apply (term_le_total n (fun k => worth F i (item a k))); [easy |].
          intros. apply worth_range.
        - apply total_nonneg. intros. lra. }
      assert (Hhigh : (total n seen <= seen i + (rational n - 1) * (epsilon * chance M i j))%Q).
      { apply total_bound_except; [easy |]. intros k Hk Hki.
        eapply Qle_trans; [apply towards; auto |]. rewrite Hzero. lra. }
      assert (seen i <= 0 * chance M i j)%Q.
      { apply (on_event_le HM). intros _ a _ ->. rewrite Hzero. lra. }
      destruct Hepsilon. set (e := epsilon) in *. nra.
    Qed.

    Lemma setter_holds p b x : In (p, b) M -> (0 < p)%Q -> x < V ->
      item b x = 2 * x \/ item b x = 2 * x + 1.
    Proof.
      intros Hb Hp Hx. assert (H : x < n) by (unfold size; lia).
      generalize (never_worthless p b x Hb Hp H). rewrite setter_worth by easy.
      expand. cases; tauto.
    Qed.

    Lemma witness_holds p b c : In (p, b) M -> (0 < p)%Q -> c < C ->
      exists o, o < L /\ clause_of F o = c /\ item b (V + o) = clause_item F c.
    Proof.
      intros Hb Hp Hc.
      destruct (outcome_holder p b (clause_item F c) Hb) as (i & Hi & E);
        [unfold size, clause_item; lia |].
      generalize (never_worthless p b i Hb Hp Hi). rewrite E.
      destruct (role_of i Hi) as [x Hx | o Ho | f Hf].
      - rewrite setter_worth by easy. expand. now cases.
      - rewrite witness_worth by easy. destruct (occurrence_bounds o Ho). intro Hwanted. exists o.
        revert Hwanted. expand. destruct (literal_of F o); expand; cases; try easy; lia.
      - rewrite filler_worth. expand. now cases.
    Qed.

    (* 1 if the witness of o holds its clause although its literal is false, and otherwise 0. *)
    Definition false_witness (b : list nat) (o : nat) : Q :=
      if item b (V + o) =? clause_item F (clause_of F o)
      then if holds (set_by b) (literal_of F o) then 0 else 1
      else 0.

    Lemma false_witness_is_rare o : o < L -> (expected M (fun b => false_witness b o) <= epsilon)%Q.
    Proof.
      intro Ho. destruct (occurrence_bounds o Ho) as [Hc Hx].
      set (x := variable (literal_of F o)). set (j := clause_item F (clause_of F o)).
      assert (Hcondition : (on_event M (V + o) j (fun b => worth F (V + o) (item b x))
        <= (1 + epsilon) * chance M (V + o) j)%Q).
      { replace 1%Q with (worth F (V + o) j) at 1.
        - apply towards; unfold size, j, x, clause_item; lia.
        - rewrite witness_worth by easy. unfold to_witness. now rewrite Nat.eqb_refl. }
      assert (chance M (V + o) j + expected M (fun b => false_witness b o)
        <= on_event M (V + o) j (fun b => worth F (V + o) (item b x)))%Q.
      { unfold chance. rewrite <- expected_plus. apply (expected_le HM). intros p b Hb Hp.
        unfold false_witness. fold j. destruct (item b (V + o) =? j); [| lra].
        pose proof (setter_holds p b _ Hb Hp Hx). rewrite witness_worth by easy. unfold x.
        expand. destruct (literal_of F o); expand; unfold set_by; expand; cases; simpl; lra. }
      pose proof (chance_range HM (V + o) j). destruct Hepsilon. set (e := epsilon) in *. nra.
    Qed.

    (* The expected number of false witnesses is at most L/n < 1. The written proof has C/n. *)
    Lemma some_outcome_satisfies : exists p b, In (p, b) M /\ (0 < p)%Q /\ satisfies (set_by b) F.
    Proof.
      destruct (expected_lt HM (fun b => total L (false_witness b)) (fun _ => 1%Q))
        as (p & b & Hb & Hp & Hnone).
      { rewrite expected_total, (expected_sure HM).
        eapply Qle_lt_trans; [apply total_bound, false_witness_is_rare |].
        assert (H : S L <= n) by (pose proof sizes; lia). apply rational_le in H.
        rewrite rational_S in H. destruct Hepsilon. set (e := epsilon) in *. nra. }
      exists p, b. repeat split; trivial. intros clause (c & Hc & <-)%(In_nth _ _ []).
      destruct (witness_holds p b c Hb Hp Hc) as (o & Ho & <- & E).
      exists (literal_of F o). split; [now apply in_occurrences, occurs |].
      assert (H : (false_witness b o <= total L (false_witness b))%Q).
      { apply term_le_total; [easy |]. intros. unfold false_witness.
        destruct (_ =? _); [destruct (holds _ _) |]; lra. }
      unfold false_witness in H at 1. rewrite E, Nat.eqb_refl in H.
      destruct (holds _ _); [easy | lra].
    Qed.
  End Fair.

  Lemma truth_from_lottery epsilon M :
    (epsilon <= 1 / rational (agents I))%Q -> lottery I M -> iEF I epsilon M ->
    exists p b, In (p, b) M /\ (0 < p)%Q /\ satisfies (set_by b) F.
  Proof. rewrite agents_are. eauto using some_outcome_satisfies, iEF_weaken. Qed.

  Lemma reduction_with_gap epsilon : (0 <= epsilon <= 1 / rational (agents I))%Q ->
    satisfiable F <-> exists M, lottery I M /\ iEF I epsilon M.
  Proof.
    intros []. split.
    - intros (M & ? & ?)%lottery_from_truth. eauto using iEF_weaken.
    - intros (M & ? & ?). destruct (truth_from_lottery epsilon M) as (_ & b & _ & _ & ?); trivial.
      now exists (set_by b).
  Qed.

  Lemma reduction : satisfiable F <-> exists M, lottery I M /\ iEF I 0 M.
  Proof.
    apply reduction_with_gap. rewrite agents_are.
    destruct (reciprocal n); [pose proof sizes; lia | lra].
  Qed.
End Formula.
